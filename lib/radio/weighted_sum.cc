#include "radio/weighted_sum.h"

#include <cstring>

namespace fastpolar::radio {
namespace {

using Single = float __attribute__((vector_size(8)));
using Narrow = float __attribute__((vector_size(16)));

/// Takes `Registers` vectors of outputs at a time from `first` on, and returns where it stopped.
template <class Vector, int Registers>
[[gnu::always_inline]] inline int sum_from(int first, Sample* out, const Sample* in,
                                           const Terms& terms, int count) {
    constexpr int width = sizeof(Vector) / sizeof(Sample);
    for (; first + Registers * width <= count; first += Registers * width) {
        Vector sums[Registers] = {};
        for (const Term& term : terms) {
            const Sample* row = in + first + term.offset;
#pragma GCC unroll 8
            for (int i = 0; i < Registers; ++i, row += width) {
                Vector values;
                std::memcpy(&values, parts(row), sizeof values);
                sums[i] += values * term.weight;
            }
        }
        Sample* to = out + first;
#pragma GCC unroll 8
        for (int i = 0; i < Registers; ++i, to += width) {
            const Vector sum = sums[i];
            std::memcpy(parts(to), &sum, sizeof sum);
        }
    }
    return first;
}

template <class Vector>
[[gnu::always_inline]] inline void sum_all(Sample* out, const Sample* in, const Terms& terms,
                                           int count) {
    int done = sum_from<Vector, 8>(0, out, in, terms, count);
    done = sum_from<Vector, 1>(done, out, in, terms, count);
    sum_from<Single, 1>(done, out, in, terms, count);
}

#ifdef __x86_64__
[[gnu::target("avx")]] void sum_with_avx(Sample* out, const Sample* in, const Terms& terms,
                                         int count) {
    using Wide = float __attribute__((vector_size(32)));
    sum_all<Wide>(out, in, terms, count);
}
#endif

} // namespace

void weighted_sum(Sample* out, const Sample* in, const Terms& terms, int count) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx")) {
        sum_with_avx(out, in, terms, count);
        return;
    }
#endif
    sum_all<Narrow>(out, in, terms, count);
}

} // namespace fastpolar::radio
