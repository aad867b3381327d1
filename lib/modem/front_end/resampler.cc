// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/front_end/resampler.h"

#include "modem/spectrum.h"
#include "modem/weighted_sum.h"

#include <array>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr std::int64_t whole_sample = std::int64_t{1} << 32;
/// The error in time that they leave lies 55 dB under the signal.
constexpr int resampler_phases = 512;

/// Each tap stands twice, for the real and the imaginary part.
using ResamplerTaps = std::array<float, std::size_t{4} * Resampler::reach>;

std::vector<ResamplerTaps> make_resampler_bank() {
    std::vector<ResamplerTaps> bank(resampler_phases);
    for (int phase = 0; phase < resampler_phases; ++phase) {
        for (int i = 0; i < 4 * Resampler::reach; ++i) {
            const int tap = i / 2 + 1 - Resampler::reach;
            bank[phase][i] = static_cast<float>(
                windowed_sinc(tap - (phase + 0.5) / resampler_phases, Resampler::reach));
        }
    }
    return bank;
}

} // namespace

Resampler::Resampler(double step) : step_(std::llround(step * whole_sample)) {}

double Resampler::step() const { return static_cast<double>(step_) / whole_sample; }

int Resampler::lookahead() const { return step_ == whole_sample ? 0 : reach; }

std::int64_t Resampler::proceed(const History& input, std::int64_t end, History& output) {
    const std::int64_t room = (end - lookahead() - next_) * whole_sample - fraction_;
    const auto count = static_cast<int>(std::max<std::int64_t>(room + step_ - 1, 0) / step_);
    if (step_ == whole_sample) {
        output.append(input.at(next_), count);
    } else {
        static const std::vector<ResamplerTaps> bank = make_resampler_bank();
        Sample* out = output.extend(count);
        const Sample* first = input.at(next_ + 1 - reach);
        for (std::int64_t i = 0, time = fraction_; i < count; ++i, time += step_) {
            const auto phase = static_cast<std::uint32_t>(time) / (whole_sample / resampler_phases);
            out[i] = filtered(first + (time >> 32), bank[phase]);
        }
    }
    fraction_ += count * step_;
    next_ += fraction_ / whole_sample;
    fraction_ %= whole_sample;
    return next_ - reach;
}

} // namespace fastpolar::modem
