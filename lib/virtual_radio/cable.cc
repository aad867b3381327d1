// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_radio/cable.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::virtual_radio {
namespace {

/// At the receiver's input: noise at -80 dB of full scale, and DC 20 dB above that.
constexpr float noise_deviation = 7.07e-5F;
constexpr Sample dc_offset = {8e-4F, -6e-4F};

} // namespace

void Cable::skip(std::size_t count) {
    line_.erase(line_.begin(),
                line_.begin() + static_cast<std::ptrdiff_t>(std::min(count, line_.size())));
}

Sample Cable::next_sent(double step) {
    for (fraction_ += step; fraction_ >= 1; fraction_ -= 1) {
        recent_ = {recent_[1], recent_[2], recent_[3], line_.empty() ? Sample() : line_.front()};
        skip(1);
    }
    const auto t = static_cast<float>(fraction_);
    const auto [a, b, c, d] = recent_;
    return t * (t - 1) / 6 * (d * (t + 1) - a * (t - 2)) +
           (t + 1) * (t - 2) / 2 * (b * (t - 1) - c * t);
}

void Cable::receive(Sample* out, std::size_t count, const Settings& settings) {
    // What is tuned outside the receiver's band is filtered out.
    const auto gain =
        static_cast<float>(std::abs(settings.frequency) < 0.5 ? settings.signal_gain : 0);
    for (std::size_t i = 0; i < count; ++i) {
        phase_ += 2 * modem::pi * settings.frequency;
        const Sample noise{normal_(random_), normal_(random_)};
        const Sample heard = gain * next_sent(1 + settings.clock) * modem::phasor(phase_) +
                             noise_deviation * noise + dc_offset;
        const Sample amplified = heard * static_cast<float>(settings.receiver_gain);
        out[i] = {std::clamp(amplified.real(), -1.0F, 1.0F),
                  std::clamp(amplified.imag(), -1.0F, 1.0F)};
    }
    phase_ = std::fmod(phase_, 2 * modem::pi);
}

} // namespace fastpolar::virtual_radio
