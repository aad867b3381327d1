// SPDX-License-Identifier: GPL-3.0-or-later
// Fast-SSC (Sarkis et al., "Fast List Decoders for Polar Codes", section II-C).
#include "kernels/generic/arithmetic.h"
#include "kernels/generic/tables.h"

namespace fastpolar::kernels::generic {
namespace {

template <class Soft>
class FastSsc {
    using Math = Arithmetic<Soft>;
    using Cost = typename Math::Cost;

public:
    explicit FastSsc(const Job& job)
        : plan_(job.plan), check_masks_(job.check_masks), soft_(static_cast<Soft*>(job.soft)) {}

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
            checks_ ^= bits[0] * *check_masks_++;
            return;
        case node::check:
            bits[0] = (checks_ & *check_masks_++) != 0;
            return;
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
    const std::uint8_t* check_masks_;
    Soft* soft_;
    int checks_ = 0;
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
