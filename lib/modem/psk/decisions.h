// SPDX-License-Identifier: GPL-3.0-or-later
// What a received symbol says of the one that was sent, and how far that can be trusted.
#pragma once

#include "modem/powers.h"

namespace fastpolar::modem {

/// What a receiver knows of a run of symbols beforehand.
struct Pattern {
    Samples known;           ///< The symbols, with zero for each part that carries a coded bit.
    Samples unknown;         ///< The size of each such part, and zero for the others.
    bool is_complex = false; ///< Whether they carry bits on both axes.

    /// From `Weighted::symbols`: by how many nats the known ones favour their mirror images.
    float mirror_evidence(const Samples& weighted) const;
};

/// The mean of each symbol from `first` on, given what was received, less the carrier.
void decide(Sample* out, const Sample* received, const Pattern& pattern, int first, int count,
            float snr);

/// Symbols times the conjugate of the channel's gain, over the noise power where each lies.
struct Weighted {
    /// The noise is what the nearest symbols leave unexplained. So it takes in impulses, other
    /// bursts and errors of the gain, and the code sees those symbols as erased.
    Weighted(const Samples& received, const Samples& gains, const Pattern& pattern);

    Samples symbols;
    Powers weights; ///< One over that noise.
    float noise;    ///< Where it is least.
};

} // namespace fastpolar::modem
