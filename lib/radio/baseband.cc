#include "radio/baseband.h"

#include "radio/pulse.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace fastpolar::radio {
namespace {

/// In symbols. The rest of the pulse holds less than 0.01% of its energy.
constexpr int filter_reach = 6;
constexpr float largest_sample = 1e15F;

constexpr int interpolator_steps = 128;
constexpr int interpolator_taps = 2 * Baseband::reach;

/// Sincs under a Hann window, one for each fraction of a point.
std::vector<Taps> make_interpolators() {
    std::vector<Taps> bank(interpolator_steps + 1, Taps(interpolator_taps));
    for (int step = 0; step <= interpolator_steps; ++step) {
        for (int i = 0; i < interpolator_taps; ++i) {
            const double x = pi * (i + 1 - Baseband::reach - 1.0 * step / interpolator_steps);
            const double window = (1 + std::cos(x / Baseband::reach)) / 2;
            bank[step][i] = static_cast<float>(x == 0 ? 1 : window * std::sin(x) / x);
        }
    }
    return bank;
}

} // namespace

Baseband::Baseband(int sps)
    : sps_(checked_sps(sps)), input_(static_cast<std::size_t>(filter_reach) * sps) {
    for (int odd = 0; odd < 2; ++odd) {
        const double peak = filter_reach * sps + 0.5 * (odd * sps % 2);
        for (int i = 0; i < 2 * filter_reach * sps; ++i) {
            filters_[odd].push_back(static_cast<float>(pulse((i - peak) / sps) / sps));
        }
    }
}

void Baseband::append(const Sample* samples, int count) {
    const std::size_t held = input_.size();
    input_.resize(held + count);
    std::transform(parts(samples), parts(samples + count), parts(input_.data() + held),
                   [](float x) { return std::abs(x) < largest_sample ? x : 0; });

    const std::size_t taps = filters_[0].size();
    std::size_t start = 0;
    for (auto odd = static_cast<int>(end() % 2); start + taps <= input_.size(); odd ^= 1) {
        volk_32fc_32f_dot_prod_32fc(&points_.emplace_back(), &input_[start], filters_[odd].data(),
                                    taps);
        start += (sps_ + odd) / 2;
    }
    input_.erase(input_.begin(), input_.begin() + static_cast<std::ptrdiff_t>(start));
}

void Baseband::forget_before(std::int64_t point) {
    // Waiting until half can go bounds the copying for each point.
    if (point - first_ > end() - point) {
        points_.erase(points_.begin(), points_.begin() + (point - first_));
        first_ = point;
    }
}

void Baseband::read_symbols(std::int64_t origin, double offset, int count, Sample* out) const {
    static const std::vector<Taps> bank = make_interpolators();
    const double whole = std::floor(offset);
    const float* taps = bank[std::lround((offset - whole) * interpolator_steps)].data();
    std::int64_t start = origin + static_cast<std::int64_t>(whole) + 1 - reach;
    const std::int64_t last_start = end() - interpolator_taps;
    for (int i = 0; i < count; ++i, start += 2) {
        if (start >= first_ && start <= last_start) {
            volk_32fc_32f_dot_prod_32fc(out + i, at(start), taps, interpolator_taps);
        } else {
            out[i] = 0;
        }
    }
}

} // namespace fastpolar::radio
