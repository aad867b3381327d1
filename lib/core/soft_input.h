// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/byte_scales.h"
#include "core/rate_recovery.h"

#include <fastpolar/decoder.h>

namespace fastpolar {

/// The arithmetic for a code. int8 gives way to int16 where it would lack the range.
kernels::SoftType soft_type_for(const MotherCode& code, Precision precision);

/// Turns one segment's received values, at any scale, into the frame that the kernels decode.
class SoftInput {
public:
    SoftInput(const MotherCode& code, const kernels::SoftKernels& kernels, kernels::SoftType type);

    /// Writes `span()` values to `frame`, in which a positive value means bit 0 and the frozen bits
    /// are zeros. Returns roughly how many nats one unit of them is worth, or zero if the values
    /// carry no information.
    template <class T>
    float load(const T* received, bool positive_is_one, void* frame, float magnitude);

    /// The frame's typical magnitude for `load`, or zero if that has to find it. A batch measures
    /// all its frames first, so that the waits for them overlap.
    template <class T>
    float measure(const T* received) const;

    int span() const { return static_cast<int>(span_); }
    std::size_t bytes_held() const;

private:
    const float* mother_frame(const float* received);
    template <class T>
    const float* mother_frame(const T* received);
    template <class T>
    float rescale_with_care(const T* received);
    template <class Soft>
    void apply_frozen_bits(Soft* frame, Soft certain) const;

    const MotherCode& code_;
    const kernels::SoftKernels& kernels_;
    kernels::SoftType type_;
    std::size_t span_;
    RateRecovery recovery_;
    ByteScales byte_scales_;
    float target_; ///< What a frame's typical magnitude becomes.
    float nats_per_unit_;
    std::array<int, kernels::sample_runs> sample_starts_{};
    std::vector<std::int8_t> coset_signs_;
    std::vector<std::pair<int, int>> shortened_runs_; ///< Start and length.
    std::vector<float> converted_;
    AlignedVector<float> mother_;
};

} // namespace fastpolar
