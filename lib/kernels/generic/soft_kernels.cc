#include "kernels/generic/tables.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace fastpolar::kernels::generic {
namespace {

float magnitude_at(const float* sample, float quantile) {
    std::array<float, sample_size> magnitudes{};
    int usable = 0;
    for (int i = 0; i < sample_size; ++i) {
        if (sample[i] != 0 && std::isfinite(sample[i])) {
            magnitudes[usable++] = std::abs(sample[i]);
        }
    }
    if (usable < sample_size / 4) {
        return 0;
    }
    std::sort(magnitudes.begin(), magnitudes.begin() + usable);
    return magnitudes[static_cast<int>(quantile * static_cast<float>(usable))];
}

float tamed(float x, float limit) { return std::isnan(x) ? 0 : std::clamp(x, -limit, limit); }

void to_int8(const float* in, int count, float scale, void* out) {
    std::transform(in, in + count, static_cast<std::int8_t*>(out), [&](float x) {
        return static_cast<std::int8_t>(std::lrint(tamed(x * scale, 127)));
    });
}

void to_float32(const float* in, int count, float scale, void* out) {
    std::transform(in, in + count, static_cast<float*>(out),
                   [&](float x) { return tamed(x * scale, float_limit); });
}

} // namespace

const SoftKernels soft_kernels = {magnitude_at, to_int8, to_float32};

} // namespace fastpolar::kernels::generic
