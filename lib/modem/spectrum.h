// SPDX-License-Identifier: GPL-3.0-or-later
// Windows, and the peaks of spectra.
#pragma once

#include "modem/samples.h"

namespace fastpolar::modem {

/// Windows that overlap by half add up to one.
std::vector<float> hann_window(int size);

/// Fills `kept` with the bins of a transform that lie around zero frequency, which comes to its
/// middle. They wrap around at half the sample rate.
void copy_around_zero(const Sample* bins, int size, Samples& kept);

/// An interpolator's tap, `time` samples from its middle: a sinc under a Hann window.
double windowed_sinc(double time, int reach);

/// Where a parabola through the roots of three powers peaks, from the middle one.
double peak_offset(float before, float middle, float after);

} // namespace fastpolar::modem
