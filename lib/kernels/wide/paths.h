// SPDX-License-Identifier: GPL-3.0-or-later
// The paths of a wide list: their metrics, and whatever else they take along at a fork.
#pragma once

#include "kernels/vector/costs.h"
#include "kernels/vector/shape.h"
#include "kernels/wide/survivors.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

/// The rows that a path takes along at a fork.
enum StateRow {
    metric_row,
    alternative_row,
    swing_row,  ///< What flipping a parity node's weakest bit once more adds to the metric.
    origin_row, ///< Since the node was entered.
    flips_row = origin_row + origin_rows, ///< A bit for each fork: whether the path flipped.
    state_rows = flips_row + max_open_node / 8
};

template <class Soft, int FixedColumns>
class Paths {
    using Math = Arithmetic<Soft>;
    using Lane = typename Math::Lane;
    using Register = typename Math::Register;
    using Rows = Columns<Register>;

public:
    using State = Columns<Register, state_rows>;
    static constexpr int scratch_rows = 2 * state_rows;

    /// One live path, in lane 0.
    FASTPOLAR_INLINE Paths(const Job& job, Scratch<Register, FixedColumns>& scratch)
        : state(scratch.template take<state_rows>()),
          next_state(scratch.template take<state_rows>()), job_(job), columns_(scratch.columns) {
        for (int c = 0; c < columns_; ++c) {
            state[c][metric_row] = splat(Math::worst_metric);
        }
        state[0][metric_row][0] = 0;
    }

    FASTPOLAR_INLINE int columns() const { return columns_; }

    FASTPOLAR_INLINE void report() const {
        using Column = RowShape<Soft, width / sizeof(Lane)>;
        for (int c = 0; c < columns_; ++c) {
            Column::store_as_floats({{state[c][metric_row]}}, Column::lanes,
                                    job_.metrics + c * Column::lanes);
        }
        if (job_.wants_margin) {
            Column::store_as_floats({{margin_}}, 1, job_.margins);
        }
    }

    /// Adds the cost of one slice to a row of the state, and returns the least of each lane.
    template <Register (*Cost)(Register)>
    FASTPOLAR_INLINE Register pay(StateRow row, Rows in, int size) {
        Register best = ~Register{};
        with_constant<cost_slice>(size, [&](auto count) FASTPOLAR_INLINE_LAMBDA {
            for (int c = 0; c < columns_; ++c) {
                Register& metric = state[c][row];
                metric = Math::add_cost(metric, total_cost<Math, count, 1, Cost>(in[c]));
                best = Min{}(best, metric);
            }
        });
        return best;
    }

    /// Brings the best metric back to zero, so that the others keep their range.
    template <StateRow Last>
    FASTPOLAR_INLINE void lower(Register best) {
        best = fold_lanes(Min{}, best);
        for (int c = 0; c < columns_; ++c) {
            for (int row = metric_row; row <= Last; ++row) {
                state[c][row] = Math::minus(state[c][row], best);
            }
        }
    }

    FASTPOLAR_INLINE Register worst_metric() const {
        Register worst = {};
        for (int c = 0; c < columns_; ++c) {
            worst = Max{}(worst, state[c][metric_row]);
        }
        return fold_lanes(Max{}, worst);
    }

    /// Nothing that a node dropped is better than the worst path that it kept.
    FASTPOLAR_INLINE void note_margin() {
        if (job_.wants_margin) {
            margin_ = Min{}(margin_, worst_metric());
        }
    }

    /// Finds the limit for a leaf's first fork. False if no alternative enters the list.
    FASTPOLAR_INLINE bool set_limit(Register worst_paths, Register best_alternatives) {
        const Lane best = fold_lanes(Min{}, best_alternatives)[0];
        limit = fold_lanes(Max{}, worst_paths)[0];
        if (best >= limit) {
            return false;
        }
        limit = Survivors<Soft, State>::find_limit(state, columns_, best, limit);
        return true;
    }

    /// Keeps the best half of the paths and their alternatives. `carry` moves whatever else the
    /// paths of one column take along.
    template <class Carry>
    FASTPOLAR_INLINE void fork(Carry carry) {
        const Survivors<Soft, State> survivors(state, columns_, limit);
        const State old = state;
        const State next = next_state;
        for (int c = 0, columns = columns_; c < columns; ++c) {
            Register source[origin_rows];
            const Register flipped = survivors.source(c, source);
            through(source, old, columns_, [&](const auto& parent) FASTPOLAR_INLINE_LAMBDA {
                next[c][metric_row] = Max{}(parent[metric_row], parent[alternative_row] & flipped);
                carry(c, source, flipped, parent);
            });
        }
        std::swap(state, next_state);
    }

    State state;
    State next_state; ///< Where a fork's `carry` writes.
    Lane limit = 0;   ///< Within a leaf, no survivor's metric is above this.

private:
    const Job& job_;
    const Count<FixedColumns> columns_;
    Register margin_ = splat(Math::worst_metric);
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
