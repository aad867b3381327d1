// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/resolution.h"

#include <algorithm>
#include <cmath>

namespace fastpolar {
namespace {

using kernels::Weakness;

/// The mean and the variance of a frame's weakness, if its magnitudes are spread evenly near zero
/// with one value for each step.
constexpr float weakness_mean = 4.5F;
constexpr float weakness_variance = 9.5F;

// Each value within one nat of zero takes over two bits from a frame's capacity, whatever the
// fading. The number of such values at which a code stops working therefore follows from its parity
// bits, and so does the number within one step if a step is to be a quarter of a nat.
constexpr float most_weak_per_parity_bit = 0.1F;
/// Finer steps aim this far below that limit, to serve the same fading at a higher SNR too. At 4,
/// saturation begins to cost frames.
constexpr float refinement_reserve = 2.5F;
constexpr float most_refinement = 32;

/// Up to this share of saturated values are taken for impulses.
constexpr float most_saturated_share = 1.0F / 16;
/// The mean square of the magnitudes over their squared mean is π/2 in pure noise, less with a
/// signal in it, and 2 in Rayleigh fading.
constexpr float noise_moment_ratio = 1.571F;

/// The fewest erasures among the bits sent that can hide a message bit from successive
/// cancellation.
struct Distances {
    int of_all;
    /// The same number, for only those patterns of erasures that span several columns of a
    /// `Weakness`. No single column gives such a pattern away.
    int across_columns;
};

Distances distances_of(const MotherCode& code, const std::vector<int>& sent) {
    const int length = code.spec.length;
    std::vector<int> weights(length);
    for (const int position : sent) {
        weights[position] = 1;
    }
    for (const int position : code.spec.shortened) {
        weights[position] = length;
    }
    for (int half = length / 2; half > 0; half /= 2) {
        for (int i = 0; i < length; ++i) {
            if ((i & half) == 0) {
                const int sum = std::min(weights[i] + weights[i + half], length);
                weights[i] = std::min(weights[i], weights[i + half]);
                weights[i + half] = sum;
            }
        }
    }
    Distances least = {length, length};
    for (int i = 0; i < length; ++i) {
        if (code.roles[i] != kernels::node::rate0 && code.roles[i] != kernels::node::check) {
            const int weight = std::max(weights[i], 1);
            least.of_all = std::min(least.of_all, weight);
            least.across_columns =
                std::min(least.across_columns, i % Weakness::columns != 0 ? weight : length);
        }
    }
    return least;
}

Weakness ignoring_unsent(int length, int span, const std::vector<int>& sent) {
    Weakness weakness = {};
    for (int i = 0; i < span; ++i) {
        if (!std::binary_search(sent.begin(), sent.end(), i % length)) {
            std::uint8_t& ignored = weakness.ignored[i % Weakness::columns];
            ignored = std::min(ignored + Weakness::reach, 255);
        }
    }
    return weakness;
}

/// A column's weakness that steady noise exceeds about once in ten thousand columns.
int column_limit(float mean) { return static_cast<int>(mean + 7 * std::sqrt(mean) + 5); }

/// Whether the weak values gather at a regular spacing, as those of a faded OFDM carrier do. The
/// lightest codewords of a polar code are spaced in the same way.
bool has_weak_column(const Weakness& weakness) {
    const float mean = static_cast<float>(weakness.total) / Weakness::columns;
    return weakness.most_in_column > column_limit(mean);
}

/// Whether `hits` in `trials` are too many for this chance. By Chernoff's bound, that verdict is
/// wrong less than once in a thousand times.
bool exceeds_chance(float hits, float trials, float chance) {
    const float expected = trials * chance;
    if (hits <= expected + 2 * std::sqrt(expected)) {
        return false;
    }
    const float misses = trials - hits;
    const float divergence = hits * std::log(hits / expected) +
                             (misses > 0 ? misses * std::log(misses / (trials - expected)) : 0);
    return divergence > 7;
}

} // namespace

Resolution::Resolution(const MotherCode& code, int span, const std::vector<int>& sent,
                       Scaling scaling)
    : blank_(ignoring_unsent(code.spec.length, span, sent)), copies_(span / code.spec.length),
      sent_(static_cast<int>(sent.size())), unsent_(code.spec.length - sent_),
      has_high_rate_(2 * code.message_bits > sent_),
      most_weak_(most_weak_per_parity_bit * scaling.coarseness *
                 static_cast<float>(std::max(sent_ - code.message_bits, 1))),
      impulse_(std::min(3 * scaling.target, 127.0F)) {
    // The scale comes from a sample, and may be a quarter too coarse.
    const float steady = 1.25F * scaling.weak_density * static_cast<float>(sent_);
    const float weak = has_high_rate_ ? std::min(steady, most_weak_) : steady;
    const int most =
        static_cast<int>(weakness_mean * weak + 2 * std::sqrt(weakness_variance * weak));
    most_weakness_ = copies_ * most;

    // A frame with hardly any noise is examined once it may hold a whole codeword in values of at
    // most one step, each of which has a weakness of 2 or more.
    const Distances distances = distances_of(code, sent);
    most_clean_weakness_ = copies_ * std::min(most, (Weakness::reach - 1) * distances.of_all - 1);

    // Codewords of weight 1 or 2 mostly lie within one column, and are best looked for there.
    const bool is_light = distances.of_all < 4;
    distance_ = is_light ? distances.across_columns : distances.of_all;
    most_in_light_column_ = is_light ? Weakness::reach * distances.of_all - 1 : 255;
    most_in_column_ =
        std::min(column_limit(weakness_mean * weak / Weakness::columns), most_in_light_column_);

    // Fewer zeros than the distance are always filled in. Where steady noise often leaves more, a
    // frame may have as many as the code could still work with. At random places they hardly ever
    // hide a codeword.
    const bool has_many_zeros = distance_ >= 4 && weak / 2 > 0.8F * static_cast<float>(distance_);
    most_zeros_ = std::max(distance_ - 1,
                           has_many_zeros ? static_cast<int>(most_weak_ / 2 / scaling.rate) : 0);

    // A column's count stops at 255, and must be able to pass its limit before that.
    const int most_ignored =
        *std::max_element(std::begin(blank_.ignored), std::end(blank_.ignored));
    most_in_column_ = std::min(most_in_column_, 254 - most_ignored);

    // The upper quartile of pure noise is at 1.15 sigmas.
    const float sigma = scaling.target / 1.25F / 1.15F;
    const auto share_below = [&](float steps) { return std::erf(steps / sigma / std::sqrt(2.0F)); };
    zero_share_ = share_below(0.5F) / share_below(7.5F);
    below_2_share_ = share_below(1.5F) / share_below(7.5F);
}

bool Resolution::has_few_weak_values(const Weakness& weakness) const {
    return weakness.total <= most_weakness_ && weakness.most_in_column <= most_in_column_ &&
           !has_weak_column(weakness) && weakness.zeros <= copies_ * (unsent_ + most_zeros_);
}

std::optional<float> Resolution::refinement(const Weakness& weakness,
                                            const kernels::Magnitudes& magnitudes,
                                            Marked marked) const {
    // A short frame was counted once for each of its copies.
    const auto each = [&](auto total) {
        return static_cast<float>(total) / static_cast<float>(copies_);
    };
    const auto absent = static_cast<float>(unsent_ + marked.erased);
    const float zeros = each(magnitudes.zeros) - absent;
    const float below_2 = each(magnitudes.below_2) - absent;
    const float below_8 = std::max(each(magnitudes.below_8) - absent, 0.0F);
    const float certain = std::min(static_cast<float>(marked.certain), each(magnitudes.saturated));
    const float saturated = each(magnitudes.saturated) - certain;

    // Steady noise spreads the weakest magnitudes evenly, where a deep fade heaps them up at zero.
    if ((below_2 > 0 && has_weak_column(weakness)) ||
        saturated > most_saturated_share * static_cast<float>(sent_) ||
        exceeds_chance(zeros, below_8, zero_share_) ||
        exceeds_chance(below_2, below_8, below_2_share_)) {
        return std::nullopt;
    }

    const auto count = static_cast<float>(std::max(sent_ - marked.erased - marked.certain, 1));
    const float sum = each(magnitudes.sum) - certain * 127 - saturated * (127 - impulse_);
    const float squares = each(magnitudes.sum_of_squares) - certain * 127 * 127 -
                          saturated * (127 * 127 - impulse_ * impulse_);
    // Repeated bits widen the spread by up to 4%, and chance does by 0.8 / √count.
    if (count * squares > (1.04F * noise_moment_ratio + 2.4F / std::sqrt(count)) * sum * sum) {
        return std::nullopt;
    }

    // Input that is coarser than our steps has no weak values but its own zeros.
    if (below_2 <= 0) {
        return 1;
    }

    // Noise that is too strong for the code looks like mild fading at a high SNR. No scale helps
    // with the first, so the scale may as well suit the second. Up to a rate of one half it
    // does so already, and finer steps would cost range.
    const bool has_few_zeros = zeros <= static_cast<float>(most_zeros_) &&
                               weakness.most_in_column <= most_in_light_column_;
    const bool is_decodable = below_8 <= 7.5F * most_weak_ + 2 * std::sqrt(7.5F * most_weak_);
    if (has_high_rate_ && !(has_few_zeros && is_decodable)) {
        // The larger count is the steadier one, but it overstates a density that falls towards
        // zero.
        const float weak = std::min(below_8 / 7.5F, (below_2 + 1) / 1.5F);
        return std::clamp(refinement_reserve * weak / most_weak_, 2.0F, most_refinement);
    }
    return has_few_zeros ? std::optional(1.0F) : std::nullopt;
}

} // namespace fastpolar
