// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/generic/tables.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace fastpolar::kernels::generic {
namespace {

template <class In>
Quartiles quartiles(const In* frame, const int* starts) {
    constexpr float unusable = std::numeric_limits<float>::infinity();
    std::array<std::array<float, sample_runs>, sample_runs> columns{};
    int usable = 0;
    for (int column = 0; column < sample_runs; ++column) {
        for (int run = 0; run < sample_runs; ++run) {
            const float x = frame[starts[run] + column];
            const bool is_usable = x != 0 && std::isfinite(x);
            columns[column][run] = is_usable ? std::abs(x) : unusable;
            usable += is_usable ? 1 : 0;
        }
        std::sort(columns[column].begin(), columns[column].end());
    }
    const auto median_at = [&](int quarters) {
        const int rank = std::max(usable - 1, 0) * quarters / (4 * sample_runs);
        std::sort(columns.begin(), columns.end(),
                  [&](const auto& a, const auto& b) { return a[rank] < b[rank]; });
        const float median = columns[sample_runs / 2][rank];
        return median == unusable ? 0 : median;
    };
    return {median_at(1), median_at(3)};
}

float tamed(float x, float limit) { return std::isnan(x) ? 0 : std::clamp(x, -limit, limit); }

template <class Whole, int Limit>
void to_whole(const float* in, int count, float scale, void* out) {
    std::transform(in, in + count, static_cast<Whole*>(out), [&](float x) {
        return static_cast<Whole>(std::lrint(tamed(x * scale, Limit)));
    });
}

void to_float32(const float* in, int count, float scale, void* out) {
    std::transform(in, in + count, static_cast<float*>(out),
                   [&](float x) { return tamed(x * scale, float_limit); });
}

void rescale_bytes(const std::int8_t* in, int count, FixedScale scale, void* out) {
    std::transform(in, in + count, static_cast<std::int8_t*>(out), [&](int x) {
        const int product = x * (1 << scale.shift) * scale.factor;
        return static_cast<std::int8_t>(std::clamp((product + (1 << 14)) >> 15, -127, 127));
    });
}

} // namespace

const SoftKernels soft_kernels = {quartiles,  to_whole<std::int8_t, 127>,
                                  to_float32, to_whole<std::int16_t, int16_limit>,
                                  quartiles,  rescale_bytes};

} // namespace fastpolar::kernels::generic
