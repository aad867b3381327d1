// SPDX-License-Identifier: GPL-3.0-or-later
// The shape of a symbol, and of a burst in time.
#pragma once

#include <cstdint>

namespace fastpolar::modem {

constexpr double roll_off = 0.35;
/// A pulse is sent from this many symbols before its peak to as many after.
constexpr int pulse_reach = 8;
/// Silence that ends a burst. It pushes the last symbol through every filter on the way.
constexpr int guard_symbols = 8;
/// No run of symbols then peaks above 0.82.
constexpr double rms_amplitude = 0.5;

/// The root-raised-cosine pulse of unit energy, `time` symbols from its peak.
double pulse(double time);

/// Its amplitude at a frequency in cycles a symbol.
double pulse_spectrum(double frequency);

/// Returns `sps`, or throws std::invalid_argument.
int checked_sps(int sps);

constexpr std::int64_t burst_samples(std::int64_t symbols, int sps) {
    return (pulse_reach + symbols + pulse_reach + guard_symbols) * sps;
}

} // namespace fastpolar::modem
