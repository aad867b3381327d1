// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/mother_code.h"
#include "kernels/soft_kernels.h"

#include <optional>

namespace fastpolar {

/// \brief Tells whether rounding a frame to integers has cost it anything.
///
/// The steps follow the frame's typical magnitude, which suits steady noise. On a fading channel
/// the errors lie among values that are far weaker than that, and rounding takes their signs and
/// their order. The true noise level is not known, so a frame keeps its integers only if its
/// magnitudes are distributed as steady noise would leave them.
class Resolution {
public:
    /// A frame has `span` values, and the positions `sent` were received. Its typical magnitude is
    /// `typical_steps`. In steady noise at the code's working point, the share `weak_density` of
    /// them lie within one step of zero.
    Resolution(const MotherCode& code, int span, const std::vector<int>& sent, float typical_steps,
               float weak_density);

    /// For the kernels to fill in. It ignores the positions that are never sent.
    const kernels::Weakness& blank_weakness() const { return blank_; }

    /// The quick test, which most frames in steady noise pass. The others need `refinement`.
    bool is_plainly_enough(const kernels::Weakness& weakness, kernels::Quartiles sampled) const {
        // Quartiles this close together mean a symbol of four sigmas, which is seldom near zero.
        const bool is_clean = sampled.lower > 0.7F * sampled.upper;
        return weakness.has_saturated == 0 && weakness.most_in_column <= most_in_column_ &&
               weakness.total <= (is_clean ? most_clean_weakness_ : most_weakness_);
    }

    /// Whether the weak values gather at a regular spacing, as those of a faded OFDM carrier do.
    /// The lightest codewords of a polar code are spaced in the same way.
    static bool has_weak_column(const kernels::Weakness& weakness);

    /// By what factor the steps must be finer: 1 if they will do, and nothing if no integers will.
    /// `erased` of the frame's zeros were received as zero or NaN.
    std::optional<float> refinement(const kernels::Magnitudes& magnitudes, int erased) const;

    /// Whether a frame has no more weak values than the code could decode in steady noise.
    bool has_few_weak_values(const kernels::Weakness& weakness) const;

private:
    kernels::Weakness blank_{};
    int copies_; ///< How many times a short frame is repeated to fill its span.
    int sent_;
    int unsent_;
    float parity_bits_;
    float impulse_; ///< The magnitude at which a saturated value counts towards the spread.
    int most_zeros_;
    /// Limits on a frame's weakness: in all, in all if its sample shows hardly any noise, and in
    /// one column.
    int most_weakness_;
    int most_clean_weakness_;
    int most_in_column_;
    /// Of the magnitudes below 8 in pure noise, the shares that are zero and that are below 2.
    float zero_share_;
    float below_2_share_;
};

} // namespace fastpolar
