// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/byte_scales.h"
#include "core/rate_recovery.h"
#include "core/resolution.h"

#include <fastpolar/decoder.h>

namespace fastpolar {

/// The arithmetic for a code. int8 gives way to int16 where it would lack the range.
kernels::SoftType soft_type_for(const MotherCode& code, Precision precision);

/// Turns one segment's received values, at any scale, into the frame that the kernels decode.
class SoftInput {
public:
    /// `fills_erasures` says that the decoder survives a few values that round to zero, so that
    /// `load` need not spend time on counting them.
    SoftInput(const MotherCode& code, const kernels::SoftKernels& kernels, kernels::SoftType type,
              bool fills_erasures = false);

    struct Loaded {
        /// Roughly how many nats one unit is worth, or zero if the values carry no information.
        float nats_per_unit = 0;
        /// The magnitudes are too uneven for integers, as they are on a fading channel.
        bool needs_floats = false;
    };

    /// Writes `span()` values to `frame`, in which a positive value means bit 0 and the frozen bits
    /// are zeros.
    template <class T>
    Loaded load(const T* received, bool positive_is_one, void* frame, kernels::Quartiles sampled);

    /// The frame's quartiles for `load`, or zeros if that has to find them. A batch measures all
    /// its frames first, so that the waits for them overlap.
    template <class T>
    kernels::Quartiles measure(const T* received) const;

    /// Whether the integers of the frame that was loaded last were clipped anywhere.
    bool has_clipped() const { return weakness_.has_saturated != 0; }

    int span() const { return static_cast<int>(span_); }
    std::size_t bytes_held() const;

private:
    const float* mother_frame(const float* received);
    template <class T>
    const float* mother_frame(const T* received);
    template <class T>
    float rescale_with_care(const T* received);
    void round(const float* mother, float scale, void* frame);
    template <class T>
    Loaded refine(const T* received, const float* mother, float scale, void* frame);
    template <class Soft>
    void apply_frozen_bits(Soft* frame, Soft certain) const;

    const MotherCode& code_;
    const kernels::SoftKernels& kernels_;
    kernels::SoftType type_;
    std::size_t span_;
    RateRecovery recovery_;
    ByteScales byte_scales_;
    const Scaling scaling_;
    const Resolution resolution_;
    kernels::Weakness weakness_; ///< Of the frame that was rounded last.
    std::array<int, kernels::sample_runs> sample_starts_{};
    std::vector<std::int8_t> coset_signs_;
    std::vector<std::pair<int, int>> shortened_runs_; ///< Start and length.
    std::vector<float> converted_;
    AlignedVector<float> mother_;
};

} // namespace fastpolar
