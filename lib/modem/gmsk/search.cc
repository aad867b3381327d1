// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/search.h"

#include "modem/gmsk/format.h"
#include "modem/gmsk/humps.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem::gmsk {
namespace {

constexpr int block_hops = Correlator::block_samples / Spectrogram::hop;
constexpr int hops_between_blocks = Correlator::scored / Spectrogram::hop;

/// Noise reaches it in one block of ten. A burst that can just be decoded has about 25.
constexpr int least_score = 13 * Correlator::score_parts;
/// In one block of one channel. It bounds the work that any signal can cause.
constexpr std::size_t most_peaks = 3;
/// In samples.
constexpr int peak_width = 4;

/// The first block begins before the stream, so that a marker at its very start is scored.
std::int64_t first_frame_of(std::int64_t block) { return block * hops_between_blocks - 1; }

} // namespace

Search::Search(const Spectrogram& spectra)
    : correlator_(spectra.sps()),
      marker_distance_(static_cast<int>(std::lround(second_marker * spectra.sps()))),
      last_humps_(2 * middle_channel(spectra) + 1) {}

std::int64_t Search::earliest_time() const {
    return first_frame_of(next_block_ - 1) * Spectrogram::hop - marker_distance_;
}

std::vector<Detection> Search::peaks_in(const Scores& scores) const {
    std::vector<Detection> high;
    for (int row = 0; row < Correlator::rows; ++row) {
        const std::uint8_t* first = &scores[static_cast<std::size_t>(row) * row_length()];
        const std::uint8_t* second = first + marker_distance_;
        std::int16_t highest = 0;
        for (int i = 0; i < Correlator::scored; ++i) {
            highest = std::max(highest, static_cast<std::int16_t>(first[i] + second[i]));
        }
        for (int i = 0; highest >= least_score && i < Correlator::scored; ++i) {
            if (const int sum = first[i] + second[i]; sum >= least_score) {
                high.push_back({i, Correlator::frequency_of(row) * Spectrogram::channel_bins,
                                Correlator::is_mirrored(row),
                                static_cast<float>(sum) / Correlator::score_parts});
            }
        }
    }
    std::stable_sort(high.begin(), high.end(),
                     [](const Detection& a, const Detection& b) { return a.score > b.score; });
    std::vector<Detection> peaks;
    for (const Detection& each : high) {
        const auto is_its_peak = [&](const Detection& peak) {
            return std::abs(peak.time - each.time) <= peak_width;
        };
        if (peaks.size() < most_peaks && std::none_of(peaks.begin(), peaks.end(), is_its_peak)) {
            peaks.push_back(each);
        }
    }
    return peaks;
}

void Search::search(Spectrogram& spectra, int channel, std::int64_t block,
                    std::vector<Detection>& found) {
    const int bin = (channel - middle_channel(spectra)) * channel_spacing;
    correlator_.load(spectra.channel(bin, first_frame_of(block), block_hops).samples);
    Scores& scores = open_channels_[channel];
    scores.resize(static_cast<std::size_t>(Correlator::rows) * row_length());
    std::copy(scores.begin() + Correlator::scored, scores.end(), scores.begin());
    for (int row = 0; row < Correlator::rows; ++row) {
        correlator_.score(row, &scores[row * row_length() + marker_distance_]);
    }
    for (Detection peak : peaks_in(scores)) {
        peak.time +=
            first_frame_of(block) * Spectrogram::hop + Correlator::first_scored - marker_distance_;
        peak.frequency += bin;
        found.push_back(peak);
    }
}

std::vector<Detection> Search::proceed(Spectrogram& spectra) {
    const std::int64_t first_frame = first_frame_of(next_block_);
    if ((first_frame + block_hops) * Spectrogram::hop > spectra.end()) {
        return {};
    }
    const std::vector<bool> humps = find_humps(spectra, first_frame, block_hops);
    std::vector<Detection> found;
    // A block that holds only the start or the end of a burst may lack a hump, so the blocks on
    // both sides of one are searched too.
    for (int channel = 0; channel < static_cast<int>(humps.size()); ++channel) {
        if (!humps[channel] && !last_humps_[channel]) {
            open_channels_.erase(channel);
            continue;
        }
        if (open_channels_.count(channel) == 0) {
            search(spectra, channel, next_block_ - 1, found);
        }
        search(spectra, channel, next_block_, found);
    }
    last_humps_ = humps;
    ++next_block_;
    return found;
}

} // namespace fastpolar::modem::gmsk
