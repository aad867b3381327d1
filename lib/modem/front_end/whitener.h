// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/fft.h"

namespace fastpolar::modem {

/// Gives the spectrum of a short frame of the input, less whatever would drown a weak burst in it:
/// stretches of time that are far stronger than the rest, and carriers. It has no memory, so it
/// needs no time to settle. What it leaves is good enough to find bursts in, not to decode them.
///
/// Frames are under a Hann window. Those that overlap by half add up to the stream.
class Whitener {
public:
    /// Bins are judged in blocks of this many.
    static constexpr int block_bins = 16;

    /// Keeps `side_bins` on each side of zero, a multiple of `block_bins`. They wrap around at half
    /// the sample rate. `frame_samples` is a multiple of 16.
    Whitener(int frame_samples, int side_bins);

    /// Returns the bin at zero frequency, with the others around it.
    const Sample* spectrum_of(const Sample* frame);

private:
    void level_in_time(const Sample* frame);
    void cut_peaks();

    std::vector<float> window_;
    Fft fft_;
    Samples bins_; ///< With a margin on each side, to judge the outermost by.
    std::vector<float> powers_;
    std::vector<float> levels_;
};

} // namespace fastpolar::modem
