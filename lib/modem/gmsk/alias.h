// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/excerpt.h"
#include "modem/gmsk/format.h"

namespace fastpolar::modem::gmsk {

/// A burst has the same symbols, only weaker, a whole symbol rate to either side, and mirrored at
/// half of that. Such an alias can be decoded when a neighbour hides the burst itself, or when the
/// burst lies outside the search.
///
/// Returns where a decoded burst really is.
Detection without_alias(Spectrogram& spectra, const MatchedFilter& filter,
                        const Detection& detection, const Alignment& alignment,
                        const Levels& levels);

} // namespace fastpolar::modem::gmsk
