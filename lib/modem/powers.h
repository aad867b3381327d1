// SPDX-License-Identifier: GPL-3.0-or-later
// How a signal's power is spread over time.
#pragma once

#include "modem/samples.h"

namespace fastpolar::modem {

using Powers = std::vector<float>;

Powers powers_of(const Samples& samples);

/// The mean over each value and its eight neighbours.
Powers local_means(const Powers& powers);

/// The level that about this share of some local means lies under.
float quantile(const Powers& means, double share);

/// From the local means of noise: its power where nothing else is heard.
float quiet_level(const Powers& means);

/// One for each sample, but far less where the signal has over `loudest` times its median power.
Powers trust_in(const Samples& samples, float loudest);

} // namespace fastpolar::modem
