// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/soft_kernels.h"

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

template <class Whole>
int magnitude_at(const void* frame, int position) {
    return std::min(std::abs(static_cast<const Whole*>(frame)[position]), 127);
}

template <class Whole>
void find_weakness(const void* frame, int count, Weakness& weakness) {
    weakness.total = weakness.most_in_column = weakness.zeros = weakness.has_saturated = 0;
    for (int column = 0; column < Weakness::columns; ++column) {
        int sum = 0;
        int zeros = 0;
        for (int i = column; i < count; i += Weakness::columns) {
            const int magnitude = magnitude_at<Whole>(frame, i);
            sum = std::min(sum + std::max(Weakness::reach - magnitude, 0), 255);
            zeros += magnitude == 0 ? 1 : 0;
            weakness.has_saturated |= magnitude == 127 ? 1 : 0;
        }
        sum = std::max(sum - weakness.ignored[column], 0);
        weakness.total += sum;
        weakness.zeros += weakness.counts_zeros != 0 ? std::min(zeros, 255) : 0;
        weakness.most_in_column = std::max(weakness.most_in_column, sum);
    }
}

template <class Whole, int Limit>
void to_whole(const float* in, int count, float scale, void* out, Weakness& weakness) {
    std::transform(in, in + count, static_cast<Whole*>(out), [&](float x) {
        return static_cast<Whole>(std::lrint(tamed(x * scale, Limit)));
    });
    find_weakness<Whole>(out, count, weakness);
}

void to_float32(const float* in, int count, float scale, void* out) {
    std::transform(in, in + count, static_cast<float*>(out), [&](float x) {
        const float magnitude =
            std::abs(x) > 0 ? std::clamp(std::abs(x * scale), least_float, float_limit) : 0;
        return std::signbit(x) != std::signbit(scale) ? -magnitude : magnitude;
    });
}

void rescale_bytes(const std::int8_t* in, int count, FixedScale scale, void* out,
                   Weakness& weakness) {
    std::transform(in, in + count, static_cast<std::int8_t*>(out), [&](int x) {
        const int product = x * (1 << scale.shift) * scale.factor;
        return static_cast<std::int8_t>(std::clamp((product + (1 << 14)) >> 15, -127, 127));
    });
    find_weakness<std::int8_t>(out, count, weakness);
}

template <class Whole>
Magnitudes magnitudes(const void* frame, int count) {
    Magnitudes found = {};
    for (int i = 0; i < count; ++i) {
        const int magnitude = magnitude_at<Whole>(frame, i);
        found.zeros += magnitude == 0 ? 1 : 0;
        found.below_2 += magnitude < 2 ? 1 : 0;
        found.below_8 += magnitude < 8 ? 1 : 0;
        found.saturated += magnitude == 127 ? 1 : 0;
        found.sum += magnitude;
        found.sum_of_squares += magnitude * magnitude;
    }
    return found;
}

} // namespace

const SoftKernels soft_kernels = {quartiles,
                                  to_whole<std::int8_t, 127>,
                                  to_float32,
                                  to_whole<std::int16_t, int16_limit>,
                                  quartiles,
                                  rescale_bytes,
                                  magnitudes<std::int8_t>,
                                  magnitudes<std::int16_t>};

} // namespace fastpolar::kernels::generic
