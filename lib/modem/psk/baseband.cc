// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/baseband.h"

#include "modem/array_math.h"
#include "modem/front_end/carriers.h"
#include "modem/oscillator.h"
#include "modem/psk/pulse.h"

#include <cmath>
#include <map>

namespace fastpolar::modem {
namespace {

/// In symbols. The rest of the pulse holds less than 0.01% of its energy.
constexpr int filter_reach = 6;
/// The points before a burst's first symbol that hold nothing from before the burst, less two for
/// an error in timing. Earlier ones may hold a far stronger signal.
constexpr int own_lead = 2 * (pulse_reach - filter_reach) - 2;
constexpr int batch_symbols = 256;
constexpr int row_symbols = batch_symbols + 2 * filter_reach;
/// Carriers cannot be told from the signal in fewer points.
constexpr int shortest_excerpt = 512;

/// For even and odd points, over the rows of a batch.
const std::array<Terms, 2>& matched_filters(int sps) {
    thread_local std::map<int, std::array<Terms, 2>> made;
    const auto [filters, is_new] = made.try_emplace(sps);
    for (int odd = 0; odd < 2 && is_new; ++odd) {
        for (int i = 0; i < (2 * filter_reach + 1) * sps; ++i) {
            const double time = 1.0 * i / sps - filter_reach - 0.5 * odd;
            if (std::abs(time) <= filter_reach) {
                filters->second[odd].push_back(
                    {i % sps * row_symbols + i / sps, static_cast<float>(pulse(time) / sps)});
            }
        }
    }
    return filters->second;
}

std::int64_t first_symbol_for(std::int64_t point) { return (point - own_lead) / 2; }

} // namespace

std::int64_t Baseband::first_sample_for(std::int64_t point, int sps) {
    return (first_symbol_for(point) - filter_reach) * sps;
}

Baseband::Baseband(int sps, const Detection& detection)
    : sps_(sps), step_(detection.frequency / sps),
      first_point_(std::max<std::int64_t>(detection.point - own_lead, 0)),
      first_sample_(first_sample_for(detection.point, sps)), next_sample_(first_sample_),
      tuned_(static_cast<std::size_t>(row_symbols) * sps), rows_(tuned_.size()),
      points_(2 * first_symbol_for(detection.point)) {}

void Baseband::filter(const Sample* samples, int symbols) {
    const int columns = symbols + 2 * filter_reach;
    oscillate(tuned_.data(), columns * sps_,
              -step_ * static_cast<double>(next_sample_ - first_sample_), -step_);
    multiply(tuned_.data(), tuned_.data(), samples, columns * sps_);
    for (int row = 0; row < sps_; ++row) {
        for (int i = 0; i < columns; ++i) {
            rows_[row * row_symbols + i] = tuned_[i * sps_ + row];
        }
    }
    Sample* points = points_.extend(2 * symbols);
    std::array<Sample, batch_symbols> filtered;
    for (int odd = 0; odd < 2; ++odd) {
        weighted_sum(filtered.data(), rows_.data(), matched_filters(sps_)[odd], symbols);
        for (int i = 0; i < symbols; ++i) {
            points[2 * i + odd] = filtered[i];
        }
    }
}

std::int64_t Baseband::follow(const History& input, std::int64_t end) {
    while (true) {
        const auto symbols = static_cast<int>(
            std::min<std::int64_t>({(input.end() - next_sample_) / sps_ - 2 * filter_reach,
                                    (end - points_.end() + 1) / 2, batch_symbols}));
        if (symbols <= 0) {
            return points_.end();
        }
        filter(input.at(next_sample_), symbols);
        next_sample_ += std::int64_t{symbols} * sps_;
    }
}

Excerpt Baseband::excerpt_from(std::int64_t first) {
    first = std::max(std::min(first, points_.end() - shortest_excerpt), first_point_);
    first_point_ = first;
    points_.forget_before(first);
    Samples points(points_.at(first), points_.at(points_.end()));
    cancel_carriers(points.data(), static_cast<int>(points.size()));
    return {first, std::move(points)};
}

} // namespace fastpolar::modem
