// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace fastpolar::modem {

using Sample = std::complex<float>;
using Samples = std::vector<Sample>;
using Bytes = std::vector<std::uint8_t>;

constexpr double pi = 3.14159265358979323846;
/// Added to a power that may be zero, so that it can be divided by.
constexpr float least_power = 1e-36F;

/// Real and imaginary parts in turn, as the standard lays them out.
inline float* parts(Sample* samples) { return reinterpret_cast<float*>(samples); }
inline const float* parts(const Sample* samples) { return reinterpret_cast<const float*>(samples); }

inline Sample phasor(double radians) {
    const auto turns = static_cast<double>(static_cast<std::int64_t>(radians / (2 * pi)));
    return std::polar(1.0F, static_cast<float>(radians - 2 * pi * turns));
}

/// A bit as a symbol.
constexpr float level_of(bool bit) { return static_cast<float>(2 * static_cast<int>(bit) - 1); }

} // namespace fastpolar::modem
