// SPDX-License-Identifier: GPL-3.0-or-later
// For taking spectra, and reading their peaks.
#pragma once

#include "modem/samples.h"

namespace fastpolar::modem {

/// Windows that overlap by half add up to one.
std::vector<float> hann_window(int size);

/// Where a parabola through the roots of three powers peaks, from the middle one.
double peak_offset(float before, float middle, float after);

} // namespace fastpolar::modem
