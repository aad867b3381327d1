// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/format.h"

namespace fastpolar::modem::gmsk {

/// What the tracker assumes of a burst.
struct Oscillator {
    /// The phase's random step in a symbol, in degrees rms. An index that is 0.01 from 0.5
    /// adds 1.8.
    double wander;
    /// The spacing of the frequencies that it weighs, in radians a symbol.
    double frequency_step;
    /// A symbol's log-likelihood for each unit of its real part: twice its amplitude over the
    /// noise's power.
    float confidence;
};

struct Track {
    /// For each symbol, the mean of the carrier's phasor. It is short where the phase is in doubt.
    Samples carrier;
    double frequency = 0; ///< Its mean, in radians a symbol.
    /// By how many nats the symbols' phases fit a burst better than chance. Noise exceeds any value
    /// x about once in e^x.
    double evidence = 0;
};

/// Follows the carrier through symbols whose mean power is 1.
///
/// It runs the forward-backward algorithm over a grid of phases and frequencies. Unlike a loop it
/// needs no time to lock, bridges gaps from both sides, and does not commit itself to a slip.
Track track_carrier(const Samples& symbols, const Levels& known, const Oscillator& oscillator);

} // namespace fastpolar::modem::gmsk
