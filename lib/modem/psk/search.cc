// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/search.h"

#include "modem/array_math.h"
#include "modem/psk/pulse.h"

#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int frame_symbols = 128;
constexpr int frame_points = 2 * frame_symbols;
/// Between channels. It is even, so a channel's phase runs on from each frame to the next.
constexpr int channel_bins = 10;
static_assert(channel_bins < 2 * Detector::max_offset * frame_symbols, "channels must overlap");
/// On each side of a channel's centre. The pulse has nothing beyond them.
constexpr int filter_bins = 88;
static_assert(filter_bins > (1 + roll_off) / 2 * frame_symbols);

std::vector<float> matched_filter_response() {
    std::vector<float> response;
    for (int bin = -filter_bins; bin < filter_bins; ++bin) {
        response.push_back(static_cast<float>(pulse_spectrum(1.0 * bin / frame_symbols)));
    }
    return response;
}

int whole_blocks(int bins) {
    return (bins + Whitener::block_bins - 1) / Whitener::block_bins * Whitener::block_bins;
}

/// Whether two channels have found the same preamble.
bool are_twins(const Detection& a, const Detection& b) {
    return std::abs(a.point - b.point) <= 1 &&
           std::abs(a.frequency - b.frequency) < pi / preamble_symbols;
}

} // namespace

std::vector<Search::Channel> Search::channels_for(double cycles_a_symbol,
                                                  std::int64_t first_point) {
    const double further_bins = (cycles_a_symbol - Detector::max_offset) * frame_symbols;
    const int side = std::max(0, static_cast<int>(std::ceil(further_bins / channel_bins)));
    std::vector<Channel> channels;
    for (int i = -side; i <= side; ++i) {
        channels.push_back({i * channel_bins, History(first_point), Samples(frame_points / 2)});
    }
    return channels;
}

Search::Search(int sps, double max_offset, std::int64_t first_sample)
    : sps_(sps), next_sample_((first_sample + sps - 1) / sps * sps),
      next_point_(2 * next_sample_ / sps + 1),
      channels_(channels_for(max_offset * sps, next_point_ - 1)),
      whitener_(frame_symbols * sps, whole_blocks(channels_.back().centre_bin + filter_bins)),
      inverse_(frame_points, Fft::Direction::inverse) {}

void Search::filter(const Sample* spectrum, Channel& channel) {
    static const std::vector<float> response = matched_filter_response();
    const Sample* centre = spectrum + channel.centre_bin;
    multiply(inverse_.in(), centre, &response[filter_bins], filter_bins);
    multiply(inverse_.in() + frame_points - filter_bins, centre - filter_bins, response.data(),
             filter_bins);
    const Sample* frame = inverse_.run();
    constexpr int half = frame_points / 2;
    add(parts(channel.points.extend(half)), parts(channel.overlap.data()), parts(frame), 2 * half);
    std::copy_n(frame + half, half, channel.overlap.begin());
}

std::vector<Detection> Search::proceed(const History& input) {
    const int frame_samples = frame_symbols * sps_;
    for (; next_sample_ + frame_samples <= input.end(); next_sample_ += frame_samples / 2) {
        const Sample* spectrum = whitener_.spectrum_of(input.at(next_sample_));
        for (Channel& channel : channels_) {
            filter(spectrum, channel);
        }
    }
    const std::int64_t end = Detector::end_of_search(channels_[0].points, next_point_);
    std::vector<Detection> found;
    for (Channel& channel : channels_) {
        for (Detection each : detector_.search(channel.points, next_point_, end)) {
            each.frequency += 2 * pi * channel.centre_bin / frame_symbols;
            if (std::none_of(found.begin(), found.end(),
                             [&](const Detection& other) { return are_twins(each, other); })) {
                found.push_back(each);
            }
        }
        channel.points.forget_before(end - 1);
    }
    next_point_ = end;
    std::stable_sort(found.begin(), found.end(),
                     [](const Detection& a, const Detection& b) { return a.point < b.point; });
    return found;
}

} // namespace fastpolar::modem
