// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/samples.h"

namespace fastpolar::modem {

/// Subtracts DC, spurs and other carriers from a signal that fills the middle half of its band.
///
/// The strongest peak of the spectrum gives a carrier's frequency, and a least-squares fit its
/// envelope. That goes on until no peak is left. Each carrier costs the signal only a few of its
/// degrees of freedom, and nothing need be known of it beforehand.
void cancel_carriers(Sample* samples, int count);

} // namespace fastpolar::modem
