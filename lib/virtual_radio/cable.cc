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

Cable::Cable(Flaws flaws) : flaws_(std::move(flaws)), past_(1) {
    for (const Flaws::Echo& echo : flaws_.echoes) {
        past_.resize(std::max(past_.size(), echo.delay + 1));
    }
}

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

Sample Cable::with_echoes(Sample sent) {
    past_.pop_back();
    past_.push_front(sent);
    for (const Flaws::Echo& echo : flaws_.echoes) {
        sent += echo.gain * past_[echo.delay];
    }
    return sent;
}

void Cable::receive(Sample* out, std::size_t count, const Settings& settings) {
    Samples sent(count);
    std::generate(sent.begin(), sent.end(),
                  [&] { return with_echoes(next_sent(1 + settings.clock)); });
    std::generate_n(out, count, [&] {
        return noise_deviation * Sample{normal_(random_), normal_(random_)};
    });
    const auto add = [&](double& phase, double frequency, const auto& envelope) {
        const double cycles = (frequency - settings.shift) / settings.rate;
        // What lies outside the receiver's band is filtered out.
        for (std::size_t i = 0; i < count && std::abs(cycles) < 0.5; ++i) {
            out[i] += envelope(i) * modem::phasor(phase += 2 * modem::pi * cycles);
        }
        phase = std::fmod(phase, 2 * modem::pi);
    };
    const auto gain = static_cast<float>(settings.signal_gain);
    add(phases_[0], settings.frequency, [&](std::size_t i) { return gain * sent[i]; });
    add(phases_[1], -settings.frequency,
        [&](std::size_t i) { return gain * flaws_.image * std::conj(sent[i]); });
    add(phases_[2], 0, [](std::size_t) { return dc_offset; });
    add(phases_[3], flaws_.spur_frequency, [&](std::size_t) { return flaws_.spur; });
    for (std::size_t i = 0; i < count; ++i) {
        const Sample amplified = out[i] * static_cast<float>(settings.receiver_gain);
        out[i] = {std::clamp(amplified.real(), -1.0F, 1.0F),
                  std::clamp(amplified.imag(), -1.0F, 1.0F)};
    }
}

} // namespace fastpolar::virtual_radio
