// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/excerpt.h"
#include "modem/gmsk/format.h"

namespace fastpolar::modem::gmsk {

/// Mirrored and half a symbol rate to either side, a burst has the same symbols, only weaker. Such
/// an alias can be decoded when a neighbour hides the burst itself.
///
/// Returns where a decoded burst that seems mirrored really is. That is `detection` itself if I and
/// Q are swapped.
Detection without_alias(Spectrogram& spectra, const MatchedFilter& filter,
                        const Detection& detection, const Alignment& alignment,
                        const Levels& levels);

} // namespace fastpolar::modem::gmsk
