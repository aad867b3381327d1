// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/mother_code.h"
#include "kernels/soft_kernels.h"

#include <algorithm>
#include <optional>

namespace fastpolar {

/// The steps of a code's frames, and what they mean in steady noise at the code's working point.
struct Scaling {
    float rate;   ///< The message bits for each distinct position that is sent.
    float target; ///< What a frame's typical magnitude becomes.
    float nats_per_unit;
    float weak_density; ///< The share of the values whose magnitude is below one step.
    /// The factor, 1 or more, by which a long code's steps are widened so that its sums fit.
    float coarseness;
};

/// \brief Tells whether rounding a frame to integers has cost it anything.
///
/// The steps follow the frame's typical magnitude, which suits steady noise. On a fading channel
/// the errors lie among values that are far weaker than that, and rounding takes their signs and
/// their order. The true noise level is not known, so a frame keeps its integers only if its
/// magnitudes are distributed as steady noise would leave them.
class Resolution {
public:
    /// A frame has `span` values, and the positions `sent` were received.
    Resolution(const MotherCode& code, int span, const std::vector<int>& sent, Scaling scaling);

    /// For the kernels to fill in. It ignores the positions that are never sent.
    const kernels::Weakness& blank_weakness() const { return blank_; }

    /// The quick test, which most frames in steady noise pass. The others need `refinement`.
    bool is_plainly_enough(const kernels::Weakness& weakness, kernels::Quartiles sampled) const {
        // Quartiles this close together mean that the signal is four times the noise's deviation,
        // which leaves hardly any value near zero.
        const bool is_clean = sampled.lower > 0.7F * sampled.upper;
        return weakness.has_saturated == 0 && weakness.most_in_column <= most_in_column_ &&
               weakness.total <= (is_clean ? most_clean_weakness_ : most_weakness_) &&
               has_harmless_zeros(weakness);
    }

    /// Counts of the received values that say nothing about fading, and lose nothing to rounding.
    struct Marked {
        int erased = 0;  ///< The number of zeros and NaNs.
        int certain = 0; ///< The number of infinities.
    };

    /// By what factor the steps must be finer: 1 if they will do, and nothing if no integers will.
    std::optional<float> refinement(const kernels::Weakness& weakness,
                                    const kernels::Magnitudes& magnitudes, Marked marked) const;

    /// Whether a frame has no more weak values than the code could decode in steady noise.
    bool has_few_weak_values(const kernels::Weakness& weakness) const;

private:
    bool has_harmless_zeros(const kernels::Weakness& weakness) const {
        const int zeros = weakness.zeros - copies_ * unsent_;
        // In steady noise the weakness is nine times the zeros, and the variance of the difference
        // is five times the weakness. This allows 2.5 deviations.
        const std::int64_t excess = std::max(9 * zeros - weakness.total, 0);
        return zeros < copies_ * distance_ ||
               (zeros <= copies_ * most_zeros_ &&
                excess * excess <= std::int64_t{32} * weakness.total);
    }

    kernels::Weakness blank_;
    int copies_; ///< How many times a short frame is repeated to fill its span.
    int sent_;
    int unsent_;
    bool has_high_rate_;
    float most_weak_; ///< The most values below one step with which the code can work.
    float impulse_;   ///< The magnitude at which a saturated value counts towards the spread.
    /// The fewest zeros that can hide a message bit, in a frame whose columns keep the next limit.
    int distance_;
    /// The limit on one column's weakness, in a code where under 4 zeros can hide a message bit. In
    /// other codes it is 255, which no column exceeds.
    int most_in_light_column_;
    int most_zeros_; ///< The most values that may round to zero in a frame that stays in integers.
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
