#include "radio/baseband.h"

#include "radio/pulse.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::radio {
namespace {

/// In symbols. The rest of the pulse holds less than 0.01% of its energy.
constexpr int filter_reach = 6;
/// The points before a burst's first symbol that hold nothing from before the burst, less two for
/// an error in timing. Earlier ones may hold a far stronger signal.
constexpr int own_lead = 2 * (pulse_reach - filter_reach) - 2;
constexpr int batch_symbols = 256;
constexpr int row_symbols = batch_symbols + 2 * filter_reach;
constexpr float largest_sample = 1e15F;

constexpr int interpolator_steps = 128;

/// Sincs under a Hann window, one for each fraction of a point.
std::vector<Terms> make_interpolators() {
    std::vector<Terms> bank(interpolator_steps + 1);
    for (int step = 0; step <= interpolator_steps; ++step) {
        for (int i = 0; i < 2 * Baseband::reach; ++i) {
            const double x = pi * (i + 1 - Baseband::reach - 1.0 * step / interpolator_steps);
            const double window = (1 + std::cos(x / Baseband::reach)) / 2;
            bank[step].push_back({i, static_cast<float>(x == 0 ? 1 : window * std::sin(x) / x)});
        }
    }
    return bank;
}

} // namespace

Baseband::Baseband(int sps)
    : sps_(checked_sps(sps)), input_(static_cast<std::size_t>(filter_reach) * sps),
      rows_(static_cast<std::size_t>(row_symbols) * sps) {
    for (int odd = 0; odd < 2; ++odd) {
        for (int i = 0; i < (2 * filter_reach + 1) * sps; ++i) {
            const double time = 1.0 * i / sps - filter_reach - 0.5 * odd;
            if (std::abs(time) <= filter_reach) {
                filters_[odd].push_back(
                    {i % sps * row_symbols + i / sps, static_cast<float>(pulse(time) / sps)});
            }
        }
    }
}

void Baseband::filter(const Sample* samples, int symbols) {
    for (int row = 0; row < sps_; ++row) {
        for (int i = 0; i < symbols + 2 * filter_reach; ++i) {
            rows_[row * row_symbols + i] = samples[i * sps_ + row];
        }
    }
    const std::size_t held = points_.size();
    points_.resize(held + std::size_t{2} * symbols);
    std::array<Sample, batch_symbols> filtered;
    for (int odd = 0; odd < 2; ++odd) {
        weighted_sum(filtered.data(), rows_.data(), filters_[odd], symbols);
        for (int i = 0; i < symbols; ++i) {
            points_[held + (2 * i + odd)] = filtered[i];
        }
    }
}

void Baseband::append(const Sample* samples, int count) {
    input_.insert(input_.end(), samples, samples + count);
    float* end = parts(input_.data() + input_.size());
    std::transform(end - std::ptrdiff_t{2} * count, end, end - std::ptrdiff_t{2} * count,
                   [](float x) { return std::abs(x) < largest_sample ? x : 0; });

    auto next = input_.begin();
    for (int left = static_cast<int>(input_.size()) / sps_ - 2 * filter_reach; left > 0;) {
        const int symbols = std::min(left, batch_symbols);
        filter(&*next, symbols);
        next += std::ptrdiff_t{symbols} * sps_;
        left -= symbols;
    }
    input_.erase(input_.begin(), next);
}

void Baseband::forget_before(std::int64_t point) {
    // Waiting until half can go bounds the copying for each point.
    if (point - first_ > end() - point) {
        points_.erase(points_.begin(), points_.begin() + (point - first_));
        first_ = point;
    }
}

void Baseband::read_symbols(std::int64_t origin, double offset, int count, Sample* out) const {
    static const std::vector<Terms> bank = make_interpolators();
    const double whole = std::floor(offset);
    const std::int64_t start = origin + static_cast<std::int64_t>(whole) + 1 - reach;
    const std::int64_t room = std::max<std::int64_t>(end() - start - 2 * reach + 1, 0);
    const int points =
        start < first_ ? 0 : static_cast<int>(std::min<std::int64_t>(room, 2 * count));
    std::array<Sample, std::size_t{2} * max_read> moved;
    if (points > 0) {
        const Terms& terms = bank[std::lround((offset - whole) * interpolator_steps)];
        if (const std::int64_t foreign = origin - own_lead - start; foreign <= 0) {
            weighted_sum(moved.data(), at(start), terms, points);
        } else {
            Samples own(at(start), at(start) + points + 2 * reach - 1);
            std::fill_n(own.begin(), std::min<std::size_t>(foreign, own.size()), 0);
            weighted_sum(moved.data(), own.data(), terms, points);
        }
    }
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        out[i] = moved[2 * i];
    }
}

} // namespace fastpolar::radio
