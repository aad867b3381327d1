// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/excerpt.h"

#include "modem/spectrum.h"
#include "modem/weighted_sum.h"

#include <array>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int interpolator_steps = 128;

/// One for each fraction of a point.
std::vector<Terms> make_interpolators() {
    std::vector<Terms> bank(interpolator_steps + 1);
    for (int step = 0; step <= interpolator_steps; ++step) {
        for (int i = 0; i < 2 * Excerpt::reach; ++i) {
            const double time = i + 1 - Excerpt::reach - 1.0 * step / interpolator_steps;
            bank[step].push_back({i, static_cast<float>(windowed_sinc(time, Excerpt::reach))});
        }
    }
    return bank;
}

} // namespace

void Excerpt::read_symbols(std::int64_t origin, double offset, int count, Sample* out) const {
    static const std::vector<Terms> bank = make_interpolators();
    const double whole = std::floor(offset);
    const Terms& terms = bank[std::lround((offset - whole) * interpolator_steps)];
    const std::int64_t start = origin - first_ + static_cast<std::int64_t>(whole) + 1 - reach;
    const int needed = 2 * (count + reach) - 1;
    const auto held = static_cast<std::int64_t>(points_.size());

    std::array<Sample, std::size_t{2} * max_read> moved;
    if (start >= 0 && start + needed <= held) {
        weighted_sum(moved.data(), &points_[start], terms, 2 * count);
    } else {
        Samples padded(needed);
        for (int i = 0; i < needed; ++i) {
            padded[i] = start + i >= 0 && start + i < held ? points_[start + i] : 0;
        }
        weighted_sum(moved.data(), padded.data(), terms, 2 * count);
    }
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        out[i] = moved[2 * i];
    }
}

Samples Excerpt::symbols(std::int64_t origin, double offset, int count) const {
    Samples out(count);
    for (int start = 0; start < count; start += max_read) {
        read_symbols(origin, offset + 2 * start, std::min(max_read, count - start), &out[start]);
    }
    return out;
}

} // namespace fastpolar::modem
