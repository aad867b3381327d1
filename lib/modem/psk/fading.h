// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/decisions.h"

namespace fastpolar::modem {

/// A channel whose gain swells, dies and turns within a section.
struct Fading {
    Samples gains;
    double frequency = 0; ///< Their mean turn, in radians a symbol.
};

/// Smooths the gain from the known symbols alone, which cannot slip in a fade, and then from soft
/// decisions too. `frequency` and `noise` are first guesses. `agility` is the variance that the
/// gain's slope gains in a symbol, as a share of its power.
Fading follow_fading(const Samples& received, const Pattern& pattern, double frequency, float noise,
                     double agility);

} // namespace fastpolar::modem
