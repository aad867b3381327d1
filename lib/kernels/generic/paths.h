// SPDX-License-Identifier: GPL-3.0-or-later
// The path metrics of a list, and the choice of survivors at a fork. Lower is better.
#pragma once

#include "kernels/generic/arithmetic.h"

#include <array>
#include <numeric>

namespace fastpolar::kernels::generic {

template <class T>
using PerLane = std::array<T, max_list_size>;

/// The lane that each lane's path came from.
using Origin = PerLane<std::uint8_t>;

template <class Soft>
class Paths {
    using Math = Arithmetic<Soft>;

public:
    using Cost = typename Math::Cost;

    struct Fork {
        Origin source;
        PerLane<bool> flipped; ///< Whether it took that lane's alternative.
    };

    /// One live path, in lane 0.
    explicit Paths(int count) : lanes(count) {
        std::fill_n(metrics.begin() + 1, lanes - 1, Math::worst_metric);
        std::iota(unmoved.begin(), unmoved.end(), 0);
        for (int rank = 0; rank < lanes; ++rank) {
            int rest = rank;
            for (const int bit : lane_bit_of_rank_bit) {
                if (bit < lanes) {
                    lane_of_rank_[rank] |= rest % 2 * bit;
                    rest /= 2;
                }
            }
        }
    }

    Cost least(const PerLane<Cost>& x) const {
        return *std::min_element(x.begin(), x.begin() + lanes);
    }

    void lower(PerLane<Cost>& x, Cost by) const {
        std::for_each_n(x.begin(), lanes, [&](Cost& value) { value -= by; });
    }

    void normalize() { lower(metrics, least(metrics)); }

    template <class T>
    void move(const Origin& origin, T* row) const {
        PerLane<T> before; // NOLINT(*-member-init): filled below
        std::copy_n(row, lanes, before.begin());
        for (int lane = 0; lane < lanes; ++lane) {
            row[lane] = before[origin[lane]];
        }
    }

    /// Keeps the best half of the paths and their alternatives. If no alternative is among them,
    /// nothing moves and the result is false.
    bool fork(const PerLane<Cost>& alternatives, Fork& out) {
        const Cost best = least(metrics);
        if (least(alternatives) >= *std::max_element(metrics.begin(), metrics.begin() + lanes)) {
            margin = std::min(margin, least(alternatives) - best);
            return false;
        }
        const PerLane<Cost> stays = metrics;
        const Origin rising = ranked(stays);
        const Origin entering = ranked(alternatives);
        for (int rank = 0; rank < lanes; ++rank) {
            const int lane = lane_of_rank_[rank];
            const Cost stay = stays[rising[rank]];
            const Cost enter = alternatives[entering[lanes - 1 - rank]];
            out.flipped[lane] = enter < stay;
            out.source[lane] = enter < stay ? entering[lanes - 1 - rank] : rising[rank];
            metrics[lane] = std::min(stay, enter);
            margin = std::min(margin, std::max(stay, enter) - best);
        }
        return true;
    }

    const int lanes;
    Origin unmoved{};
    PerLane<Cost> metrics{};
    Cost margin = Math::worst_metric;

private:
    Origin ranked(const PerLane<Cost>& x) const {
        Origin order = unmoved;
        std::sort(order.begin(), order.begin() + lanes,
                  [&](int a, int b) { return std::pair(x[a], a) < std::pair(x[b], b); });
        return order;
    }

    Origin lane_of_rank_{};
};

} // namespace fastpolar::kernels::generic
