// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/front_end/blanker.h"

#include "modem/array_math.h"

#include <cmath>

namespace fastpolar::modem {
namespace {

/// Over the mean power. Noise reaches it once in 20 000 samples.
constexpr float least_impulse = 10;
/// The level is measured in stretches of this many strides.
constexpr int stretch_strides = 64;
/// Of the probes after a sample, more than half must be quiet. In BPSK, half may be.
constexpr int probes = 8;

} // namespace

Blanker::Blanker(double symbol_samples)
    : stride_(std::max(1, static_cast<int>(symbol_samples / 4))),
      stretch_(stretch_strides * stride_), powers_(stretch_ + lookahead()) {}

int Blanker::lookahead() const { return probes * stride_; }

void Blanker::mend(Sample* samples, int count) {
    for (int i = 0; i < count; ++i) {
        int quiet = 0;
        for (int probe = 1; probe <= probes && powers_[i] > limit_; ++probe) {
            quiet += least_impulse * powers_[i + probe * stride_] < powers_[i] ? 1 : 0;
        }
        if (2 * quiet > probes) {
            // Under DC or a strong carrier, a zero would itself be an impulse.
            samples[i] = samples[i - 1];
        }
    }
}

void Blanker::end_stretch() {
    energies_ = {energies_[1], energies_[2], energy_};
    energy_ = 0;
    const auto [a, b, c] = energies_;
    const float median = std::clamp(a, std::min(b, c), std::max(b, c));
    limit_ = least_impulse * median / static_cast<float>(stretch_);
}

std::int64_t Blanker::proceed(History& stream) {
    for (const std::int64_t end = stream.end() - lookahead(); next_ < end;) {
        const auto count = static_cast<int>(std::min(end - next_, stretch_ - next_ % stretch_));
        Sample* samples = stream.at(next_);
        powers(powers_.data(), samples, count + lookahead());
        int suspects = 0;
        for (int i = 0; i < count; ++i) {
            suspects += powers_[i] > limit_ ? 1 : 0;
        }
        if (suspects > 0) {
            mend(samples, count);
        }
        energy_ += energy(samples, count);
        next_ += count;
        if (next_ % stretch_ == 0) {
            end_stretch();
        }
    }
    return next_;
}

} // namespace fastpolar::modem
