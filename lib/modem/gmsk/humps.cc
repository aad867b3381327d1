// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/humps.h"

#include "modem/array_math.h"
#include "modem/powers.h"

#include <cmath>
#include <numeric>

namespace fastpolar::modem::gmsk {
namespace {

/// The quietest place is sought among this many channels on each side.
constexpr int floor_reach = 32;
/// Over the noise. A burst that can just be decoded has 1.8, and noise varies by 0.08.
constexpr float least_hump = 1.3F;
/// A channel is only the skirt of a burst if three on one side have this many times its power. A
/// carrier never fills three.
constexpr float steepest_side = 3;
/// By how much one channel's noise varies, over the frames of a block.
constexpr double noise_spread = 0.125;

static_assert((floor_reach + 1) * channel_spacing <= Spectrogram::margin_bins);

/// The least of so many channels of noise, over their mean.
float expected_least(int channels) {
    return static_cast<float>(1 - noise_spread * std::sqrt(2 * std::log(channels / 3.0)));
}

/// With `floor_reach` more on each side.
Powers channel_powers(const Spectrogram& spectra, std::int64_t first_frame, int frames) {
    const int side = middle_channel(spectra) + floor_reach;
    const int bins = (2 * side + 1) * channel_spacing;
    Powers sums(bins);
    Powers frame(bins);
    for (int i = 0; i < frames; ++i) {
        powers(frame.data(), spectra.bins_of(first_frame + i) - bins / 2, bins);
        add(sums.data(), sums.data(), frame.data(), bins);
    }
    Powers channels;
    for (auto first = sums.begin(); first != sums.end(); first += channel_spacing) {
        channels.push_back(std::accumulate(first, first + channel_spacing, 0.0F));
    }
    return channels;
}

} // namespace

int middle_channel(const Spectrogram& spectra) {
    return (spectra.side_bins() + channel_spacing / 2) / channel_spacing;
}

std::vector<bool> find_humps(const Spectrogram& spectra, std::int64_t first_frame, int frames) {
    const Powers channels = channel_powers(spectra, first_frame, frames);
    const int distinct = std::min(2 * floor_reach + 1, spectra.frame_samples() / channel_spacing);
    const float over_least = least_hump / expected_least(distinct);
    std::vector<bool> humps;
    for (auto at = channels.begin() + floor_reach; at != channels.end() - floor_reach; ++at) {
        const float hump = 0.4F * at[0] + 0.3F * (at[-1] + at[1]);
        const float least = *std::min_element(at - floor_reach, at + floor_reach + 1);
        const float beside =
            std::max(std::min({at[-3], at[-2], at[-1]}), std::min({at[1], at[2], at[3]}));
        humps.push_back(hump > over_least * least && beside < steepest_side * at[0]);
    }
    return humps;
}

} // namespace fastpolar::modem::gmsk
