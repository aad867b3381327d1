// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/samples.h"

#include <array>
#include <deque>
#include <random>

namespace fastpolar::virtual_radio {

using modem::Sample;
using modem::Samples;

/// What the cable and the receiver add, besides noise and DC. Levels are amplitudes.
struct Flaws {
    struct Echo {
        Sample gain;
        std::size_t delay = 0; ///< In samples.
    };

    std::vector<Echo> echoes;
    float spur = 0;
    double spur_frequency = 0; ///< From the local oscillator, in Hz.
    float image = 0;           ///< Of the signal, mirrored by an imbalance between I and Q.
};

/// From the samples that a radio sends to those that it receives, through an attenuator.
class Cable {
public:
    struct Settings {
        double signal_gain = 1;   ///< Up to the receiver's input, as an amplitude.
        double receiver_gain = 1; ///< Of the signal, the noise and the DC offset alike.
        double rate = 1;          ///< The receiver's samples a second.
        double frequency = 0;     ///< Of the signal from the local oscillator, in Hz.
        double shift = 0;         ///< From there to the centre that is delivered.
        double clock = 0;         ///< The share by which the transmitter's clock is fast.
    };

    explicit Cable(Flaws flaws);

    void send(const Samples& samples) { line_.insert(line_.end(), samples.begin(), samples.end()); }
    std::size_t waiting() const { return line_.size(); }
    void skip(std::size_t count);
    void receive(Sample* out, std::size_t count, const Settings& settings);

private:
    Sample next_sent(double step);
    Sample with_echoes(Sample sent);

    Flaws flaws_;
    std::deque<Sample> past_; ///< The newest first.
    std::deque<Sample> line_;
    std::array<Sample, 4> recent_{};
    double fraction_ = 0; ///< Of the way from the second of `recent_` to the third.
    /// Of the signal, its image, the DC and the spur, in radians.
    std::array<double, 4> phases_{};
    std::minstd_rand random_;
    std::normal_distribution<float> normal_;
};

} // namespace fastpolar::virtual_radio
