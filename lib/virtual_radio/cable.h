// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/samples.h"

#include <array>
#include <deque>
#include <random>

namespace fastpolar::virtual_radio {

using modem::Sample;
using modem::Samples;

/// From the samples that a radio sends to those that it receives, through an attenuator.
class Cable {
public:
    struct Settings {
        double signal_gain = 1;   ///< Up to the receiver's input, as an amplitude.
        double receiver_gain = 1; ///< Of the signal, the noise and the DC offset alike.
        double frequency = 0;     ///< In cycles a sample.
        double clock = 0;         ///< The share by which the transmitter's clock is fast.
    };

    void send(const Samples& samples) { line_.insert(line_.end(), samples.begin(), samples.end()); }
    std::size_t waiting() const { return line_.size(); }
    void skip(std::size_t count);
    void receive(Sample* out, std::size_t count, const Settings& settings);

private:
    Sample next_sent(double step);

    std::deque<Sample> line_;
    std::array<Sample, 4> recent_{};
    double fraction_ = 0; ///< Of the way from the second of `recent_` to the third.
    double phase_ = 0;
    std::minstd_rand random_;
    std::normal_distribution<float> normal_;
};

} // namespace fastpolar::virtual_radio
