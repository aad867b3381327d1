// SPDX-License-Identifier: GPL-3.0-or-later
// The path metrics of a list, and the choice of survivors at a fork. Lower is better.
#pragma once

#include "kernels/vector/ranking.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class Shape>
class Paths {
    using Chunk = typename Shape::Chunk;
    using Math = typename Shape::Math;
    using Register = typename Shape::Register;

public:
    struct Fork {
        Chunk source;  ///< The lane that each survivor comes from.
        Chunk flipped; ///< Set where it took that lane's alternative.
    };

    /// One live path, in lane 0.
    FASTPOLAR_INLINE explicit Paths(bool wants_margin)
        : metrics(each([](Register lane) { return as<Register>(lane != 0) & Math::worst_metric; },
                       Shape::lane_numbers())),
          margin_(splat(Math::worst_metric)), wants_margin_(wants_margin) {}

    FASTPOLAR_INLINE Chunk plus(const Chunk& cost) const {
        return each(Math::add_cost, metrics, cost);
    }

    static FASTPOLAR_INLINE Chunk lowered(const Chunk& x, Register by) {
        return each([&](Register r) { return Math::minus(r, by); }, x);
    }

    /// Brings the best metric back to zero, so that the others keep their range.
    FASTPOLAR_INLINE void normalize() {
        metrics = lowered(metrics, Shape::fold_lanes(Min{}, metrics));
    }

    /// Whether any path's alternative, with these metrics, would enter the list.
    FASTPOLAR_INLINE bool admits(const Chunk& alternatives) const {
        return any(less(alternatives, filled<Chunk>(Shape::fold_lanes(Max{}, metrics))));
    }

    FASTPOLAR_INLINE void drop(const Chunk& candidates) {
        if (wants_margin_) {
            const Register best = Shape::fold_lanes(Min{}, metrics);
            margin_ = Min{}(margin_, Math::minus(fold_registers(Min{}, candidates), best));
        }
    }

    /// Keeps the best half of the paths and their alternatives.
    FASTPOLAR_INLINE Fork fork(const Chunk& alternatives) {
        if constexpr (Shape::frames > 1) {
            return select_where_admitted(alternatives);
        } else if constexpr (Shape::row_bytes <= block) {
            return select(alternatives);
        } else {
            return select_among_many(alternatives);
        }
    }

    FASTPOLAR_INLINE void report(const Job& job) const {
        Shape::store_as_floats(lowered(metrics, Shape::fold_lanes(Min{}, metrics)), Shape::lanes,
                               job.metrics);
        if (wants_margin_) {
            const auto margin = filled<Chunk>(Shape::fold_lanes(Min{}, filled<Chunk>(margin_)));
            Shape::store_as_floats(margin, Shape::frames > 1 ? Shape::lanes : 1, job.margins);
        }
    }

    FASTPOLAR_INLINE bool wants_margin() const { return wants_margin_; }

    Chunk metrics;

private:
    // With the paths rising and the alternatives falling, the better of each pair survives.
    FASTPOLAR_INLINE Fork select(const Chunk& alternatives) {
        const auto [stay, enter] = Ranking<Shape>(metrics, alternatives);
        drop(each(Max{}, stay.metrics, enter.metrics));
        metrics = each(Min{}, stay.metrics, enter.metrics);
        const Chunk flipped =
            each([](Register best, Register old) { return best != old; }, metrics, stay.metrics);
        return {stay.lanes ^ ((stay.lanes ^ enter.lanes) & flipped), flipped};
    }

    /// A frame that would not have forked on its own keeps its lanes, and so its ties.
    FASTPOLAR_INLINE Fork select_where_admitted(const Chunk& alternatives) {
        const Register before = metrics.reg[0];
        const Fork fork = select(alternatives);
        const auto stays = Shape::fold_lanes(Max{}, fork.flipped) == 0;
        metrics.reg[0] = stays ? before : metrics.reg[0];
        return {{{stays ? Shape::lane_numbers().reg[0] : fork.source.reg[0]}}, fork.flipped};
    }

    FASTPOLAR_OUTLINE Fork select_among_many(const Chunk& alternatives) {
        return select(alternatives);
    }

    Register margin_;
    bool wants_margin_;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
