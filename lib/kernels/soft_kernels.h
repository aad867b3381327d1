// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels that bring received values into the decoder's range. Like backend.h, this header
// holds plain data only.
#pragma once

#include "kernels/backend.h"

namespace fastpolar::kernels {

/// A frame's scale is estimated from this many runs of as many values.
constexpr int sample_runs = 8;
constexpr int sample_size = sample_runs * sample_runs;
/// In float32, no value but zero is scaled to less than this, so that none loses its sign.
constexpr float least_float = 0x1p-100F;

/// Roughly the quartiles of the finite, non-zero magnitudes in a sample. Zero if too few are such.
struct Quartiles {
    float lower;
    float upper;
};

/// How near to zero the values of a frame of integers lie. It is gathered while they are rounded.
struct Weakness {
    /// A value counts by as many steps as its magnitude is below this.
    static constexpr int reach = 3;
    /// A column holds every 64th position, and its count stops at 255.
    static constexpr int columns = 64;

    // The caller sets these two fields, and the kernels only read them.

    /// What is subtracted from each column's count, to cancel the positions that are never sent.
    alignas(alignment) std::uint8_t ignored[columns];
    /// If this is 0, the kernels save the time to count the zeros, and report none.
    int counts_zeros;

    /// The sum of the counts of all columns.
    int total;
    /// The largest count of any one column.
    int most_in_column;
    /// The number of values that are zero, including those never sent, and at most 255 a column.
    int zeros;
    /// 1 if any magnitude reaches 127, and else 0.
    int has_saturated;
};

/// The distribution of the magnitudes in a frame of integers. Those above 127 count as 127.
struct Magnitudes {
    int zeros;
    int below_2;
    int below_8;
    int saturated; ///< How many are 127.
    int sum;
    std::uint32_t sum_of_squares;
};

/// Every `count` is a multiple of 64, and the frames that the kernels decode are aligned.
struct SoftKernels {
    /// The runs that begin at `starts` are the rows of a square. A quartile is the median of that
    /// quartile of each column, which takes few steps across a register.
    Quartiles (*quartiles)(const float* frame, const int* starts);
    /// These scale, turn NaN to zero and clamp.
    void (*to_int8)(const float* in, int count, float scale, void* out, Weakness& weakness);
    void (*to_float32)(const float* in, int count, float scale, void* out);
    void (*to_int16)(const float* in, int count, float scale, void* out, Weakness& weakness);
    /// The same as `quartiles` and `to_int8`, for a frame that comes as bytes.
    Quartiles (*byte_quartiles)(const std::int8_t* frame, const int* starts);
    void (*rescale_bytes)(const std::int8_t* in, int count, FixedScale scale, void* out,
                          Weakness& weakness);
    Magnitudes (*int8_magnitudes)(const void* frame, int count);
    Magnitudes (*int16_magnitudes)(const void* frame, int count);
};

} // namespace fastpolar::kernels
