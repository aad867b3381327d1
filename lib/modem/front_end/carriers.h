// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/samples.h"

namespace fastpolar::modem {

/// The spectrum from which carriers must stand out.
enum class Background : std::uint8_t {
    flat,  ///< Over the middle half of the band, and lower outside it.
    uneven ///< Of any shape, so that a peak is judged by the bins beside it.
};

/// Subtracts DC, spurs and other carriers from a signal.
///
/// The strongest peak of the spectrum gives a carrier's frequency, and a least-squares fit its
/// envelope. That goes on until no peak is left. Each carrier costs the signal only a few of its
/// degrees of freedom, and nothing need be known of it beforehand.
void cancel_carriers(Sample* samples, int count, Background background = Background::flat);

} // namespace fastpolar::modem
