// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/spectrogram.h"

#include "modem/array_math.h"
#include "modem/front_end/carriers.h"
#include "modem/spectrum.h"

#include <cmath>

namespace fastpolar::modem::gmsk {
namespace {

/// The channel filter's edges, in symbol rates. A neighbour 1.9 away is 35 dB down at the second.
constexpr double pass_edge = 0.55;
constexpr double stop_edge = 0.9;

/// The longest frame of at most 64 symbols that is 4, 5, 6 or 7 times a power of two.
int frame_samples_for(double sps) {
    const auto longest = static_cast<int>(Spectrogram::hop * sps);
    const int step = 1 << (std::ilogb(longest) - 2);
    return longest / step * step;
}

std::vector<float> channel_filter(double sps) {
    std::vector<float> gains(Spectrogram::channel_bins);
    for (int i = 0; i < Spectrogram::channel_bins; ++i) {
        const double frequency = std::abs(i - Spectrogram::hop) * sps / Spectrogram::channel_bins;
        const double slope =
            std::clamp((frequency - pass_edge) / (stop_edge - pass_edge), 0.0, 1.0);
        gains[i] = static_cast<float>((1 + std::cos(pi * slope)) / 2);
    }
    return gains;
}

} // namespace

Spectrogram::Spectrogram(double sps, double max_offset)
    : forward_(frame_samples_for(sps), Fft::Direction::forward), sps_(sps / decimation()),
      side_bins_(static_cast<int>(std::ceil(max_offset * frame_samples()))),
      window_(hann_window(frame_samples())), filter_(channel_filter(sps_)) {
    // Keeps the bins' powers in range at any gain.
    for (float& each : window_) {
        each /= static_cast<float>(frame_samples());
    }
}

bool Spectrogram::proceed(const History& input) {
    const int size = frame_samples();
    if (next_input() + size > input.end()) {
        return false;
    }
    multiply(forward_.in(), input.at(next_input()), window_.data(), size);
    const Sample* all = forward_.run();
    Samples& kept = frames_.emplace_back(2 * (side_bins_ + margin_bins));
    copy_around_zero(all, size, kept);
    return true;
}

void Spectrogram::forget_before(std::int64_t time) {
    for (; !frames_.empty() && first_frame_ * hop + channel_bins <= time; ++first_frame_) {
        frames_.pop_front();
    }
}

const Sample* Spectrogram::bins_of(std::int64_t frame) const {
    return &frames_[frame - first_frame_][side_bins_ + margin_bins];
}

Channel Spectrogram::channel(int bin, std::int64_t first_frame, int hops) {
    Samples sum(static_cast<std::size_t>(hops + 2) * hop);
    const std::int64_t end_frame = std::min(first_frame + hops, next_frame());
    for (auto frame = std::max(first_frame - 1, first_frame_); frame < end_frame; ++frame) {
        const Sample* centre = bins_of(frame) + bin;
        multiply(inverse_.in(), centre, &filter_[hop], hop);
        multiply(inverse_.in() + hop, centre - hop, filter_.data(), hop);
        float* out = parts(&sum[(frame - first_frame + 1) * hop]);
        // An odd bin's oscillator makes half a turn from one frame to the next.
        (bin * frame % 2 == 0 ? add : subtract)(out, out, parts(inverse_.run()), 2 * channel_bins);
    }
    Channel channel = {{sum.begin() + hop, sum.end() - hop}};
    Sample* samples = channel.samples.data();
    const int count = hops * hop;
    channel.unit = std::sqrt(energy(samples, count) + least_power);
    scale(samples, 1 / channel.unit, count);
    cancel_carriers(samples, count, Background::uneven);
    return channel;
}

} // namespace fastpolar::modem::gmsk
