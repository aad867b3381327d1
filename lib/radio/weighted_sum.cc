#include "radio/weighted_sum.h"

#include "radio/vectors.h"

namespace fastpolar::radio {
namespace {

/// Takes `Registers` vectors of outputs at a time from `first` on, and returns where it stopped.
template <class L, int Registers>
int sum_from(int first, Sample* out, const Sample* in, const Terms& terms, int count) {
    constexpr int width = L::count / 2;
    for (; first + Registers * width <= count; first += Registers * width) {
        typename L::Vector sums[Registers] = {};
        for (const Term& term : terms) {
            const Sample* row = in + first + term.offset;
#pragma GCC unroll 8
            for (int i = 0; i < Registers; ++i, row += width) {
                typename L::Vector values;
                L::load(values, parts(row));
                sums[i] += values * term.weight;
            }
        }
        Sample* to = out + first;
#pragma GCC unroll 8
        for (int i = 0; i < Registers; ++i, to += width) {
            L::store(parts(to), sums[i]);
        }
    }
    return first;
}

} // namespace

void weighted_sum(Sample* out, const Sample* in, const Terms& terms, int count) {
    run_vectorised([&](auto lanes) {
        int done = sum_from<decltype(lanes), 8>(0, out, in, terms, count);
        done = sum_from<decltype(lanes), 1>(done, out, in, terms, count);
        sum_from<Lanes<2>, 1>(done, out, in, terms, count);
    });
}

} // namespace fastpolar::radio
