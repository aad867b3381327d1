// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/aligned.h"
#include "modem/samples.h"

struct fftwf_plan_s;

namespace fastpolar::modem {

/// FFTW's transform of one size, with its buffers. It does not scale, and leaves `in` as it was.
class Fft {
public:
    enum class Direction : std::uint8_t { forward, inverse };

    /// Only the first of each size and direction takes time to make.
    Fft(int size, Direction direction);

    int size() const { return static_cast<int>(in_.size()); }
    /// Zero at first.
    Sample* in() { return in_.data(); }
    const Sample* run();

private:
    AlignedVector<Sample> in_;
    AlignedVector<Sample> out_;
    fftwf_plan_s* plan_;
};

} // namespace fastpolar::modem
