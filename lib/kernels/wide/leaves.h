// SPDX-License-Identifier: GPL-3.0-or-later
// The leaves of the list decoder for wide lists. generic/list_decoder.cc defines what they compute.
// Each writes a *decision*: the rows of its origin, and then its hard decisions.
#pragma once

#include "kernels/wide/open_node.h"
#include "kernels/wide/parities.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

template <class Soft, int FixedColumns>
class Leaves {
    using Math = Arithmetic<Soft>;
    using Register = typename Math::Register;
    using Rows = Columns<Register>;

public:
    static constexpr int scratch_rows = Paths<Soft, FixedColumns>::scratch_rows + entry_rows;

    FASTPOLAR_INLINE Leaves(const Job& job, Scratch<Register, FixedColumns>& scratch)
        : job_(job), columns_(scratch.columns), parities_(job.checks, scratch.columns),
          paths_(job, scratch), entry_(scratch.template take<entry_rows>()) {}

    FASTPOLAR_INLINE void report() const { paths_.report(); }

    FASTPOLAR_OUTLINE void pay_for_zeros(Rows in, int size) {
        // Before the first free bit there is one path, and nothing to compare its cost with.
        for (int first = 0; started_ && first < size; first += cost_slice) {
            paths_.template lower<metric_row>(
                paths_.template pay<Math::cost_of_zero>(metric_row, in.from_row(first), size));
        }
    }

    FASTPOLAR_INLINE void rate0(Rows in, int size, Rows out) {
        pay_for_zeros(in, size);
        for (int c = 0; c < columns_; ++c) {
            set_unmoved(out[c], c);
            fill(out[c], size, Register{});
        }
    }

    FASTPOLAR_OUTLINE void repetition(Rows in, int size, Rows out) {
        started_ = true;
        for (int c = 0; c < columns_; ++c) {
            paths_.state[c][alternative_row] = paths_.state[c][metric_row];
        }
        for (int first = 0; first < size; first += cost_slice) {
            paths_.template lower<alternative_row>(Min{}(
                paths_.template pay<Math::cost_of_zero>(metric_row, in.from_row(first), size),
                paths_.template pay<Math::cost_of_one>(alternative_row, in.from_row(first), size)));
        }
        Register worst = {};
        Register best_alternative = ~Register{};
        for (int c = 0; c < columns_; ++c) {
            Register* path = paths_.state[c];
            const Register zeros = path[metric_row];
            const Register ones = path[alternative_row];
            path[metric_row] = Min{}(zeros, ones);
            path[alternative_row] = Max{}(zeros, ones);
            path[swing_row] = as<Register>(ones < zeros); // The bit, as there is no swing.
            worst = Max{}(worst, path[metric_row]);
            best_alternative = Min{}(best_alternative, path[alternative_row]);
        }
        if (paths_.set_limit(worst, best_alternative)) {
            paths_.fork([&](int c, const Register* source, Register flipped, const auto& parent) {
                out[c][block_row] = source[block_row];
                out[c][offset_row] = source[offset_row];
                fill(out[c], size, parent[swing_row] ^ flipped);
            });
        } else {
            for (int c = 0; c < columns_; ++c) {
                set_unmoved(out[c], c);
                fill(out[c], size, paths_.state[c][swing_row]);
            }
        }
        paths_.note_margin();
    }

    template <bool Parity>
    FASTPOLAR_OUTLINE void open(Rows in, int size, Rows hard, Rows out) {
        started_ = true;
        OpenNode<Soft, FixedColumns, Parity>(paths_, entry_)
            .decode(in, size, Parity ? job_.spc_forks : job_.rate1_forks, hard, out);
        paths_.note_margin();
    }

    FASTPOLAR_INLINE Parities<Soft, FixedColumns>& parities() { return parities_; }

    FASTPOLAR_OUTLINE void check(Rows in, Rows out) {
        parities_.check([&](int c, Register bit) FASTPOLAR_INLINE_LAMBDA {
            *in[c] = Math::negate_where(*in[c], bit);
            set_unmoved(out[c], c);
            fill(out[c], 1, bit);
        });
        pay_for_zeros(in, 1);
    }

private:
    /// Gives all positions of a decision the same bit.
    static FASTPOLAR_INLINE void fill(Register* decision, int size, Register bit) {
        for (int group = 0; group < groups(size); ++group) {
            decision[origin_rows + group] = bit & all_bytes<Register>(0xff00 >> least(size, 8));
        }
    }

    const Job& job_;
    const Count<FixedColumns> columns_;
    Parities<Soft, FixedColumns> parities_;
    Paths<Soft, FixedColumns> paths_;
    const Columns<Register, entry_rows> entry_;
    bool started_ = false;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
