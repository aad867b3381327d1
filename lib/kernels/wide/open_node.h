// SPDX-License-Identifier: GPL-3.0-or-later
// A rate-1 or parity node of a wide list. It forks on each lane's weakest bit, then on its next,
// until no alternative enters the list. Under a parity check the weakest bit is no choice: it flips
// along with every other.
#pragma once

#include "kernels/wide/paths.h"
#include "kernels/wide/weak_bits.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

/// What an open node knows of each lane that entered it.
enum EntryRow { cost_row, entry_metric_row, entry_swing_row, odd_row, first_label_row, labels_row };

constexpr int entry_rows = labels_row + max_open_node;

template <class Soft, int FixedColumns, bool Parity>
class OpenNode {
    using Math = Arithmetic<Soft>;
    using Lane = typename Math::Lane;
    using Register = typename Math::Register;
    using Rows = Columns<Register>;
    using State = typename Paths<Soft, FixedColumns>::State;
    using Weak = WeakBits<Soft>;
    using Bit = typename Weak::Bit;

public:
    // NOLINTNEXTLINE(*-member-init): `decode` fills the shortlists
    FASTPOLAR_INLINE OpenNode(Paths<Soft, FixedColumns>& paths, Columns<Register, entry_rows> entry)
        : paths_(paths), entry_(entry) {}

    /// `hard` is scratch for the hard decisions.
    FASTPOLAR_INLINE void decode(Rows in, int size, int most_forks, Rows hard, Rows out) {
        most_forks = least(size - int{Parity}, most_forks);
        with_constant<8>(size, [&](auto planes) FASTPOLAR_INLINE_LAMBDA {
            most_forks = survey<planes>(in, size, hard) ? most_forks : 0;
            if (Parity || most_forks > 0) {
                shortlist<planes>(in, size);
            }
        });
        int forks = 0;
        while (forks < most_forks && offer_next_bit(forks)) {
            fork_on_bit(forks++);
        }
        leave(hard, groups(size), forks, out);
    }

private:
    /// Takes the hard decisions, pays for their parity, and offers each path its first alternative.
    /// False if none of those enters the list.
    template <int Planes>
    FASTPOLAR_INLINE bool survey(Rows in, int size, Rows hard) {
        const int columns = paths_.columns();
        const State state = paths_.state;
        Register best = ~Register{};
        for (int c = 0; c < columns; ++c) {
            const auto found = Weak::template survey<Parity, Planes>(in[c], groups(size), hard[c]);
            Register* path = state[c];
            set_unmoved(path + origin_row, c);
            if constexpr (Parity) {
                entry_[c][odd_row] = found.is_odd;
                path[swing_row] = Math::negate_where(found.weakest, found.is_odd);
                path[metric_row] = Math::add_cost(path[metric_row], found.weakest & found.is_odd);
                best = Min{}(best, path[metric_row]);
            }
            path[alternative_row] =
                Parity ? Math::plus(found.second_weakest, path[swing_row]) : found.weakest;
        }
        if constexpr (Parity) {
            paths_.template lower<metric_row>(best);
        }
        Register worst = {};
        Register best_alternative = ~Register{};
        for (int c = 0; c < columns; ++c) {
            Register* path = state[c];
            path[alternative_row] = Math::add_cost(path[metric_row], path[alternative_row]);
            worst = Max{}(worst, path[metric_row]);
            best_alternative = Min{}(best_alternative, path[alternative_row]);
        }
        return paths_.set_limit(worst, best_alternative);
    }

    /// Lists the rows in which a survivor of the first fork may flip a bit.
    template <int Planes>
    FASTPOLAR_INLINE void shortlist(Rows in, int size) {
        const Register limit = splat(paths_.limit);
        // Smaller nodes have their rows before this one's, and a leaf has no other use for them.
        const Rows labels = in.from_row(-size * paths_.columns());
        for (int c = 0, columns = paths_.columns(); c < columns; ++c) {
            const Register metric = paths_.state[c][metric_row];
            const Register swing = Parity ? paths_.state[c][swing_row] : Register{};
            const Register within = reach<Math>(metric, swing, limit);
            shortlists_[c] = Weak::template shortlist<Planes>(in[c], size, within, labels[c]);
            entry_[c][entry_metric_row] = metric;
            entry_[c][entry_swing_row] = swing;
            if constexpr (Parity) {
                entry_[c][first_label_row] =
                    Weak::template weakest<true>(shortlists_[c], Register{}).label;
            }
        }
    }

    /// Finds each lane's next weakest bit. False if no path can flip it and stay in the list.
    FASTPOLAR_INLINE bool offer_next_bit(int forks) {
        const int columns = paths_.columns();
        const Columns<Register, entry_rows> entry = entry_;
        const State state = paths_.state;
        for (int c = 0; c < columns; ++c) {
            Register* labels = entry[c] + labels_row + forks;
            const Bit bit = Parity || forks > 0
                                ? Weak::template weakest<false>(shortlists_[c], labels[-1])
                                : Weak::template weakest<true>(shortlists_[c], Register{});
            entry[c][cost_row] = bit.magnitude;
            *labels = bit.label;
            // Later bits are stronger still, so a column whose bits are all out of reach is done.
            const Register within = reach<Math>(entry[c][entry_metric_row],
                                                entry[c][entry_swing_row], splat(paths_.limit));
            shortlists_[c].count &= -int{isa::any(as<Bytes>(bit.magnitude <= within))};
        }
        if (forks == 0) {
            return true; // The survey has made this offer.
        }
        Register best = ~Register{};
        for (int c = 0; c < columns; ++c) {
            Register* path = state[c];
            Register magnitude;
            through(path + origin_row, entry, columns,
                    [&](const auto& ancestor)
                        FASTPOLAR_INLINE_LAMBDA { magnitude = ancestor[cost_row]; });
            const Register cost = Parity ? Math::plus(magnitude, path[swing_row]) : magnitude;
            const Register alternative =
                Math::add_cost(path[metric_row], cost) | as<Register>(magnitude == ~Register{});
            path[alternative_row] = alternative;
            best = Min{}(best, alternative);
        }
        if (!isa::any(as<Bytes>(best < paths_.limit))) {
            return false;
        }
        // In int8, metrics crowd at the top of the list, and the limit falls by a step or two.
        if constexpr (sizeof(Lane) > 1) {
            paths_.limit = Survivors<Soft, State>::find_limit(
                state, columns, fold_lanes(Min{}, best)[0], paths_.limit);
        }
        return true;
    }

    FASTPOLAR_INLINE void fork_on_bit(int forks) {
        const int last_row = flips_row + forks / 8;
        const auto earlier = all_bytes<Register>((1 << forks % 8) - 1);
        const auto this_fork = all_bytes<Register>(1 << forks % 8);
        const State next = paths_.next_state;
        const auto carry = [&](int c, const Register*, Register flipped,
                               const auto& parent) FASTPOLAR_INLINE_LAMBDA {
            Register* path = next[c];
            if constexpr (Parity) {
                path[swing_row] = Math::negate_where(parent[swing_row], flipped);
            }
            path[origin_row + block_row] = parent[origin_row + block_row];
            path[origin_row + offset_row] = parent[origin_row + offset_row];
            for (int row = flips_row; row < last_row; ++row) {
                path[row] = parent[row];
            }
            path[last_row] = (parent[last_row] & earlier) | (flipped & this_fork);
        };
        paths_.fork(carry);
    }

    /// Gives each survivor its ancestor's hard decisions, with the flips that it chose.
    FASTPOLAR_INLINE void leave(Rows hard, int groups, int forks, Rows out) {
        for (int c = 0; c < paths_.columns(); ++c) {
            const Register* path = paths_.state[c];
            Register* bits = out[c] + origin_rows;
            out[c][block_row] = path[origin_row + block_row];
            out[c][offset_row] = path[origin_row + offset_row];
            through(path + origin_row, hard, paths_.columns(),
                    [&](const auto& ancestor) FASTPOLAR_INLINE_LAMBDA {
                        for (int group = 0; group < groups; ++group) {
                            bits[group] = ancestor[group];
                        }
                    });
            through(path + origin_row, entry_, paths_.columns(),
                    [&](const auto& entry) FASTPOLAR_INLINE_LAMBDA {
                        Register odd = entry[odd_row];
                        for (int i = 0; i < forks; ++i) {
                            const auto flipped = as<Register>(
                                (path[flips_row + i / 8] & all_bytes<Register>(1 << i % 8)) != 0);
                            // In a small node, the test would cost more than it saves.
                            if (groups <= 4 || isa::any(as<Bytes>(flipped))) {
                                Weak::toggle(entry[labels_row + i], flipped, bits, groups);
                            }
                            odd ^= flipped;
                        }
                        if constexpr (Parity) {
                            Weak::toggle(entry[first_label_row], odd, bits, groups);
                        }
                    });
        }
    }

    Paths<Soft, FixedColumns>& paths_;
    const Columns<Register, entry_rows> entry_;
    typename Weak::Shortlist shortlists_[max_list_size * sizeof(Lane) / width];
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
