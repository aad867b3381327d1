// SPDX-License-Identifier: GPL-3.0-or-later
// Fast-SSC (Sarkis et al., "Fast List Decoders for Polar Codes", section II-C).
#include "kernels/generic/arithmetic.h"
#include "kernels/generic/parities.h"
#include "kernels/generic/tables.h"

namespace fastpolar::kernels::generic {
namespace {

template <class Soft>
class FastSsc {
    using Math = Arithmetic<Soft>;
    using Cost = typename Math::Cost;

public:
    explicit FastSsc(const Job& job)
        : plan_(job.plan), parities_(job.checks, {}), soft_(static_cast<Soft*>(job.soft)) {}

    void decode(const Soft* in, int size, std::uint8_t* bits) {
        switch (const char kind = *plan_++) {
        case node::split:
            return split(in, size / 2, bits);
        case node::rate1:
        case node::spc:
            return open(in, size, kind == node::spc, bits);
        case node::repetition:
            std::fill_n(bits, size, repeated_bit(in, size));
            return;
        case node::tracked:
            bits[0] = repeated_bit(in, 1);
            return parities_.add(bits, 1);
        case node::followed:
            decode(in, size, bits);
            return parities_.add(bits, size);
        case node::coset:
            return coset(in, size, bits);
        case node::check:
            return parities_.check(bits);
        default:
            std::fill_n(bits, size, 0);
        }
    }

    /// The least that any one leaf's second choice would have cost.
    Cost margin = Math::worst_metric;

private:
    void split(const Soft* in, int half, std::uint8_t* bits) {
        Soft* child = soft_ + half;
        for (int i = 0; i < half; ++i) {
            child[i] = f(in[i], in[half + i]);
        }
        decode(child, half, bits);
        for (int i = 0; i < half; ++i) {
            child[i] = g(in[i], in[half + i], bits[i] != 0);
        }
        decode(child, half, bits + half);
        for (int i = 0; i < half; ++i) {
            bits[i] ^= bits[half + i];
        }
    }

    void coset(const Soft* in, int size, std::uint8_t* bits) {
        Soft values[max_coset_node];
        std::uint8_t codeword = 0;
        std::copy_n(in, size, values);
        parities_.enter_coset(values, size, &codeword, bits);
        decode(values, size, bits);
        parities_.add(bits, size);
        parities_.leave_coset(&codeword, size, bits);
    }

    bool repeated_bit(const Soft* in, int size) {
        for (int half = size / 2; half > 0; in = soft_ + half, half /= 2) {
            for (int i = 0; i < half; ++i) {
                soft_[half + i] = Math::sum(in[i], in[half + i]);
            }
        }
        margin = std::min<Cost>(margin, std::abs(in[0]));
        return Math::is_negative(in[0]);
    }

    void open(const Soft* in, int size, bool has_parity, std::uint8_t* bits) {
        bool is_odd = false;
        for (int i = 0; i < size; ++i) {
            bits[i] = Math::is_negative(in[i]);
            is_odd ^= bits[i] != 0;
        }
        const int weakest = next_weakest(in, size, 1, -1);
        Cost second_choice = std::abs(in[weakest]);
        if (has_parity) {
            bits[weakest] ^= is_odd ? 1 : 0;
            second_choice = std::abs(in[next_weakest(in, size, 1, weakest)]) +
                            negated_if(is_odd, second_choice);
        }
        margin = std::min(margin, second_choice);
    }

    const char* plan_;
    Parities<std::integral_constant<std::ptrdiff_t, 1>> parities_;
    Soft* soft_;
};

} // namespace

template <class Soft>
void run_fast_ssc(const Job& job) {
    FastSsc<Soft> decoder(job);
    decoder.decode(static_cast<const Soft*>(job.frame) + std::max(job.length, 64), job.length,
                   static_cast<std::uint8_t*>(job.bits));
    if (job.wants_margin) {
        job.margins[0] = static_cast<float>(decoder.margin);
    }
}

template void run_fast_ssc<std::int8_t>(const Job&);
template void run_fast_ssc<std::int16_t>(const Job&);
template void run_fast_ssc<float>(const Job&);

} // namespace fastpolar::kernels::generic
