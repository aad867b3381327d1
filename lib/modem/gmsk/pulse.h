// SPDX-License-Identifier: GPL-3.0-or-later
// The shape of GMSK with a BT of 0.5. Times are in symbols.
#pragma once

#include "modem/samples.h"

namespace fastpolar::modem::gmsk {

/// The share of its quarter turn that a bit has made, `time` after its middle. It is 0 or 1 from
/// `turn_reach` on.
double turn_share(double time);
constexpr int turn_reach = 2;

/// The main pulse of Laurent's expansion, which holds 99.97% of the energy. It peaks at the end of
/// a symbol's bit, and has ended `pulse_reach` from there.
///
/// With it a burst is the sum of level(k) * axis_of(k) * pulse(t - k): each symbol is BPSK, on the
/// axis across that of its neighbours.
double pulse(double time);
constexpr int pulse_reach = 2;

constexpr Sample axis_of(int symbol) {
    constexpr Sample axes[] = {{1, 0}, {0, -1}, {-1, 0}, {0, 1}};
    return axes[symbol & 3];
}

/// Throws std::invalid_argument unless there can be so many samples a bit.
double checked_sps(double sps);

} // namespace fastpolar::modem::gmsk
