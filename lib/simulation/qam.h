// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/aligned.h"
#include "simulation/channel_kernels.h"

#include <array>

namespace fastpolar::simulation {

/// Gray-mapped square QAM, as in 3GPP TS 38.211, 5.1, for frames of `n` bits. Zeros fill the last
/// symbol. Each axis is a channel of its own.
class Qam {
public:
    /// The interleaver is a pseudo-random one that depends only on `n`.
    Qam(int n, int bits_per_symbol, bool is_interleaved, double ecn0,
        const ChannelKernels& kernels);

    int axes() const { return static_cast<int>(values_.size()); }

    /// Takes a standard normal value for each axis, and a power gain for each symbol or null for
    /// none. The LLRs are exact, and positive for a one.
    void send(const std::uint8_t* bits, const float* noise, const float* gains, float* llr);

private:
    /// The bit of the frame that goes to one place of an axis, which is `n` or more for padding.
    int source_of(int axis, int place) const {
        return sources_[2 * (axis / 2 * axis_bits_ + place) + axis % 2];
    }

    int n_;
    int axis_bits_;
    float precision_; ///< Half of one over the noise's variance.
    const ChannelKernels& kernels_;
    std::vector<int> sources_;
    std::vector<float> levels_;                               ///< By label.
    std::vector<std::array<std::vector<float>, 2>> by_place_; ///< The levels with a 0, and a 1.
    AlignedVector<float> values_;
    AlignedVector<float> precisions_;
    std::array<AlignedVector<float>, 2> likelihoods_;
};

} // namespace fastpolar::simulation
