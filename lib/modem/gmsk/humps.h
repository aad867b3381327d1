// SPDX-License-Identifier: GPL-3.0-or-later
// Says where in a wide band a burst may be, so that the rest need not be searched.
#pragma once

#include "modem/gmsk/spectrogram.h"

namespace fastpolar::modem::gmsk {

/// Channels lie this many bins apart, which is about a quarter of the symbol rate.
constexpr int channel_spacing = 16;

/// Channels are numbered from 0. This one is at zero frequency, and in the middle.
int middle_channel(const Spectrogram& spectra);

/// For each channel: whether these frames have clearly more power there than in the quietest place
/// nearby. It has no memory, so neither a gain step nor endless traffic can mislead it.
std::vector<bool> find_humps(const Spectrogram& spectra, std::int64_t first_frame, int frames);

} // namespace fastpolar::modem::gmsk
