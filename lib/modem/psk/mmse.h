// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/fft.h"

#include <array>

namespace fastpolar::modem {

/// In symbols on each side of the path that was detected: 8 for an echo, and 3 for its pulse.
constexpr int echo_reach = 11;
/// A channel's response at whole symbols, from `echo_reach` early to as many late.
using TapRow = std::array<Sample, 2 * echo_reach + 1>;
/// At the symbols' times, and half a symbol later.
using Taps = std::array<TapRow, 2>;

/// Of the signal's power. Under it, a filter would chase the errors of the taps.
constexpr float least_trusted_noise = 0.003F;

/// Undoes a channel with the linear filter of least mean square error, on a round buffer of points.
class MmseFilter {
public:
    explicit MmseFilter(int points);

    /// Returns the noise and echoes that it will leave, over the power of the symbols.
    float design(const Taps& taps, float noise);

    /// Zero at first.
    Sample* in() { return signal_.in(); }
    /// The symbols come out with a gain of one.
    const Sample* run();

private:
    Fft channel_;
    Fft signal_;
    Fft inverse_;
    std::vector<float> shares_; ///< Of the noise at each frequency and its alias: the first's.
    Samples filter_;
};

} // namespace fastpolar::modem
