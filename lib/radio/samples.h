#pragma once

#include <volk/volk_alloc.hh>

#include <complex>
#include <cstdint>
#include <vector>

namespace fastpolar::radio {

using Sample = std::complex<float>;
using Samples = std::vector<Sample>;
/// VOLK 2.5's filter kernel needs aligned taps, even in its variant for unaligned data.
using Taps = volk::vector<float>;
using Bytes = std::vector<std::uint8_t>;

constexpr double pi = 3.14159265358979323846;

/// Real and imaginary parts in turn, as the standard lays them out.
inline float* parts(Sample* samples) { return reinterpret_cast<float*>(samples); }
inline const float* parts(const Sample* samples) { return reinterpret_cast<const float*>(samples); }

inline Sample phasor(double radians) { return Sample(std::polar(1.0, radians)); }

} // namespace fastpolar::radio
