// For taking spectra, and reading their peaks.
#pragma once

#include "radio/samples.h"

namespace fastpolar::radio {

/// Windows that overlap by half add up to one.
std::vector<float> hann_window(int size);

/// Where a parabola through the roots of three powers peaks, from the middle one.
double peak_offset(float before, float middle, float after);

} // namespace fastpolar::radio
