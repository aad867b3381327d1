// SPDX-License-Identifier: GPL-3.0-or-later
// Tells a radio's images of a burst from other nodes' bursts, by their demodulated symbols.
#pragma once

#include "modem/samples.h"

namespace fastpolar::modem::gmsk {

/// Whether two stretches of symbols carry the same bits where they overlap, decoded or not. `b`
/// starts about `lag` symbols after `a`.
bool share_bits(const Samples& a, const Samples& b, int lag);

/// Whether two bursts with the same bits also have the same noise. An image has that of its
/// original, and a second node on another frequency has its own. Above an Es/N0 of about 20 dB, the
/// demodulator's own errors can hide that.
bool share_noise(const Samples& a, const Samples& b);

} // namespace fastpolar::modem::gmsk
