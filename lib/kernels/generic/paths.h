// SPDX-License-Identifier: GPL-3.0-or-later
// The path metrics of a list, and the choice of survivors at a fork. Lower is better.
#pragma once

#include "kernels/generic/arithmetic.h"

#include <array>
#include <numeric>
#include <tuple>

namespace fastpolar::kernels::generic {

template <class Soft, bool IsWide>
class Paths {
    using Math = Arithmetic<Soft>;

public:
    using Cost = typename Math::Cost;
    template <class T>
    using PerLane = std::array<T, IsWide ? max_list_size : wide_row_bytes / 2>;
    /// The lane that each lane's path came from.
    using Origin = PerLane<std::uint16_t>;

    struct Fork {
        Origin source;
        PerLane<bool> flipped; ///< Whether it took that lane's alternative.
    };

    /// One live path, in lane 0.
    explicit Paths(int count) : lanes(count) {
        std::fill_n(metrics.begin() + 1, lanes - 1, Math::worst_metric);
        std::iota(unmoved.begin(), unmoved.end(), 0);
        for (int rank = 0; !IsWide && rank < lanes; ++rank) {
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
        if (least(alternatives) >= worst()) {
            note_dropped(least(alternatives));
            return false;
        }
        if constexpr (IsWide) {
            keep_in_order(alternatives, out);
        } else {
            keep_by_rank(alternatives, out);
        }
        return true;
    }

    /// A wide list does not learn the metrics that it drops, but none is below one that it keeps.
    void end_leaf() {
        if constexpr (IsWide) {
            margin = std::min(margin, worst());
        }
    }

    const int lanes;
    Origin unmoved{};
    PerLane<Cost> metrics{};
    Cost margin = Math::worst_metric;

private:
    Cost worst() const { return *std::max_element(metrics.begin(), metrics.begin() + lanes); }

    /// The best metric is zero throughout a leaf's forks.
    void note_dropped(Cost metric) {
        if constexpr (!IsWide) {
            margin = std::min(margin, metric);
        }
    }

    // With the paths rising and the alternatives falling, the better of each pair survives.
    void keep_by_rank(const PerLane<Cost>& alternatives, Fork& out) {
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
            note_dropped(std::max(stay, enter));
        }
    }

    // Of equal metrics, paths go before alternatives, and low lanes before high ones.
    void keep_in_order(const PerLane<Cost>& alternatives, Fork& out) {
        using Candidate = std::tuple<Cost, bool, int>;
        const PerLane<Cost> stays = metrics;
        const auto candidate = [&](int lane, bool flipped) {
            return Candidate(flipped ? alternatives[lane] : stays[lane], flipped, lane);
        };
        std::array<Candidate, 2 * std::size_t{max_list_size}> all;
        for (int i = 0; i < 2 * lanes; ++i) {
            all[i] = candidate(i / 2, i % 2 != 0);
        }
        std::nth_element(all.begin(), all.begin() + lanes, all.begin() + 2 * lanes);
        for (int i = 0, next = 0; i < 2 * lanes; ++i) {
            if (const Candidate each = candidate(i / 2, i % 2 != 0); each < all[lanes]) {
                std::tie(metrics[next], out.flipped[next], out.source[next]) = each;
                ++next;
            }
        }
    }

    Origin ranked(const PerLane<Cost>& x) const {
        Origin order = unmoved;
        std::sort(order.begin(), order.begin() + lanes,
                  [&](int a, int b) { return std::pair(x[a], a) < std::pair(x[b], b); });
        return order;
    }

    Origin lane_of_rank_{};
};

} // namespace fastpolar::kernels::generic
