// SPDX-License-Identifier: GPL-3.0-or-later
// The leaves of the list decoder, with one path in each lane (Sarkis et al., "Fast List Decoders
// for Polar Codes", section III). generic/list_decoder.cc defines what they compute.
//
// Rate-1 and parity nodes fork on their weakest bits in turn, and lose nothing by it: Hashemi,
// Condo and Gross, "Fast and Flexible Successive-Cancellation List Decoders for Polar Codes".
#pragma once

#include "kernels/vector/paths.h"
#include "kernels/vector/shortlist.h"
#include "kernels/vector/tree.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class SoftType, int ListSize>
class ListDecoder : public Tree<RowShape<SoftType, ListSize>, true> {
public:
    using Shape = RowShape<SoftType, ListSize>;

private:
    using Base = Tree<Shape, true>;
    using Chunk = typename Shape::Chunk;
    using Math = typename Shape::Math;
    using Register = typename Shape::Register;

public:
    using Base::groups;
    template <int Size>
    using Decision = typename Base::template Decision<Size>;

    FASTPOLAR_INLINE explicit ListDecoder(const Job& job)
        : Base(job), paths_(job.wants_margin), check_masks_(job.check_masks),
          rate1_forks_(job.rate1_forks), spc_forks_(job.spc_forks) {}

    template <int Size>
    FASTPOLAR_INLINE auto root(const Job& job) {
        return this->template share_if_large<Size>(Base::template frame_of<Size>(job));
    }

    FASTPOLAR_INLINE void report(const Job& job) const { paths_.report(job); }

    /// f and a rate-0 node, for the left child of a node of `Size`.
    template <int Size, class In>
    FASTPOLAR_INLINE Frozen frozen_left(const In& in) {
        if constexpr (!std::is_same_v<In, typename Base::Shared>) {
            pay_for_zeros<least(Size / 2, cost_slice)>(this->template f<Size>(in).chunks,
                                                       slices(Size / 2));
        }
        return {};
    }

    template <int Size, class In>
    FASTPOLAR_INLINE Decision<Size> rate0(const In& in) {
        pay_for_zeros<least(Size, cost_slice)>(this->template own<Size>(in).chunks, slices(Size));
        return this->template uniform<Size>(Chunk{}, Shape::lane_numbers());
    }

    template <int Size, class In>
    FASTPOLAR_INLINE Decision<Size> repetition(const In& in) {
        const Decision<1> bit = repeated_bit<least(Size, cost_slice)>(
            this->template own<Size>(in).chunks, slices(Size));
        return this->template uniform<Size>(bit.bits, bit.origin);
    }

    template <int Size, class In>
    FASTPOLAR_INLINE Decision<Size> rate1(const In& in) {
        return open<Size, false>(this->template own<Size>(in));
    }

    template <int Size, class In>
    FASTPOLAR_INLINE Decision<Size> spc(const In& in) {
        return open<Size, true>(this->template own<Size>(in));
    }

    template <int Size, class In>
    FASTPOLAR_OUTLINE Decision<1> tracked(const In& in) {
        const Decision<1> bit = rate1<1>(in);
        checks_ = Permutation<Shape>(bit.origin)(checks_) ^ (bit.bits & next_check_mask());
        return bit;
    }

    template <int Size, class In>
    FASTPOLAR_OUTLINE Decision<1> check(const In& in) {
        const Chunk bit = less(Chunk{}, checks_ & next_check_mask());
        const Chunk agreement = negated(in.chunks[0], bit);
        pay_for_zeros<1>(&agreement, 1);
        return {bit, Shape::lane_numbers()};
    }

private:
    static constexpr int slices(int size) { return most(1, size / cost_slice); }

    FASTPOLAR_INLINE Chunk next_check_mask() {
        return filled<Chunk>(Shape::all_bytes(*check_masks_++));
    }

    // Halves are added pairwise, so that floats round the same way at every register width.
    template <int Count, int Stride, Register (*Cost)(Register)>
    static FASTPOLAR_INLINE Register add_chunks(const Chunk* in, int r) {
        if constexpr (Count == 1) {
            return Cost(in->reg[r]);
        } else {
            return Math::add_cost(add_chunks<Count / 2, 2 * Stride, Cost>(in, r),
                                  add_chunks<Count / 2, 2 * Stride, Cost>(in + Stride, r));
        }
    }

    template <int Size, Register (*Cost)(Register)>
    static FASTPOLAR_INLINE Chunk plus_cost(Chunk metrics, const Chunk* in) {
        for (int r = 0; r < Shape::regs; ++r) {
            const Register cost = fold_within<Shape::row_bytes, Shape::period(Size)>(
                Math::add_cost, add_chunks<Shape::chunks(Size), 1, Cost>(in, r));
            metrics.reg[r] = Math::add_cost(metrics.reg[r], cost);
        }
        return metrics;
    }

    template <int Slice>
    FASTPOLAR_OUTLINE void pay_for_zeros(const Chunk* in, int count) {
        // Before the first free bit there is one path, and nothing to compare its cost with.
        for (int i = 0; started_ && i < (Slice < cost_slice ? 1 : count); ++i) {
            paths_.metrics =
                plus_cost<Slice, Math::cost_of_zero>(paths_.metrics, in + i * Shape::chunks(Slice));
            paths_.normalize();
        }
    }

    template <int Slice>
    FASTPOLAR_OUTLINE Decision<1> repeated_bit(const Chunk* in, int count) {
        started_ = true;
        Chunk zeros = paths_.metrics;
        Chunk ones = zeros;
        for (int i = 0; i < (Slice < cost_slice ? 1 : count); ++i) {
            zeros = plus_cost<Slice, Math::cost_of_zero>(zeros, in + i * Shape::chunks(Slice));
            ones = plus_cost<Slice, Math::cost_of_one>(ones, in + i * Shape::chunks(Slice));
            const Register best = Shape::fold_lanes(Min{}, each(Min{}, zeros, ones));
            zeros = Paths<Shape>::lowered(zeros, best);
            ones = Paths<Shape>::lowered(ones, best);
        }
        const Chunk bit = less(ones, zeros);
        const Chunk alternatives = each(Max{}, zeros, ones);
        paths_.metrics = each(Min{}, zeros, ones);
        if (!paths_.admits(alternatives)) {
            paths_.drop(alternatives);
            return {bit, Shape::lane_numbers()};
        }
        const auto fork = paths_.fork(alternatives);
        return {Permutation<Shape>(fork.source)(bit) ^ fork.flipped, fork.source};
    }

    template <int Size, bool Parity, class Values>
    FASTPOLAR_INLINE Decision<Size> open(const Values& in) {
        if constexpr (groups(Size) == 1) {
            return open_small<Size, Parity>(in.chunks);
        } else {
            return {{}, open_large<Parity>(in.chunks, groups(Size))};
        }
    }

    template <int Size, bool Parity>
    FASTPOLAR_OUTLINE Decision<Size> open_small(const Chunk* in) {
        started_ = true;
        const OpenNode<Shape, Size> node(in, 1);
        Decision<Size> out = {node.hard_decisions(0), Shape::lane_numbers()};
        if (Parity || admits(node.least_magnitude())) {
            out.origin = fork_on_weak_bits<Parity>(node, node.is_odd(), &out.bits);
        }
        return out;
    }

    template <bool Parity>
    FASTPOLAR_OUTLINE Chunk open_large(Chunk* in, int count) {
        started_ = true;
        Chunk* bits = this->push(count);
        const auto [weakest, odd] =
            OpenNode<Shape, 8 * Shape::rows_per_chunk>(in, count).survey(bits);
        if (!Parity && !admits(weakest)) {
            return Shape::lane_numbers();
        }
        const Shortlist<Shape> shortlist(in, 8 * count, reach<Parity>(weakest, odd));
        if (shortlist.is_empty()) {
            return Shape::lane_numbers();
        }
        const auto node = shortlist.node();
        Chunk flips[Shortlist<Shape>::max_groups];
        flips[0] = {};
        for (int i = 1; i < node.groups(); ++i) {
            flips[i] = {};
        }
        const Chunk origin = fork_on_weak_bits<Parity>(node, odd, flips);
        const Permutation<Shape> move(origin);
        for (int i = 0; i < count; ++i) {
            bits[i] = move.from_memory(bits[i]);
        }
        shortlist.apply(flips, bits);
        return origin;
    }

    /// No lane can flip a bit of more than this magnitude and stay in the list.
    template <bool Parity>
    FASTPOLAR_INLINE Chunk reach(const Chunk& weakest, const Chunk& odd) const {
        // Rounding would blur the bound, and the margin depends on bits beyond it.
        if (std::is_same_v<SoftType, float> || paths_.wants_margin()) {
            return filled<Chunk>(splat(Math::strongest));
        }
        const Chunk paid = Parity ? weakest & odd : Chunk{};
        const Chunk to_pay = Parity ? weakest ^ paid : Chunk{};
        const Register worst = Shape::fold_lanes(Max{}, paths_.plus(paid));
        return each(
            [&](Register metric, Register refund, Register due) {
                const Register room = Math::add_cost(worst - metric, refund);
                return Min{}(Max{}(room, due) - due, splat(Math::strongest));
            },
            paths_.plus(paid), paid, to_pay);
    }

    /// Whether any path's alternative, at this cost, would enter the list.
    FASTPOLAR_INLINE bool admits(const Chunk& cost) {
        const Chunk alternatives = paths_.plus(cost);
        if (paths_.admits(alternatives)) {
            return true;
        }
        paths_.drop(alternatives);
        return false;
    }

    // Forks on each lane's weakest bit, then its next, until no alternative enters the list.
    // Under a parity check the weakest bit is no choice: it flips along with every other.
    template <bool Parity, class Node>
    FASTPOLAR_INLINE Chunk fork_on_weak_bits(const Node& node, const Chunk& odd, Chunk* bits) {
        using NodeKeys = typename Node::NodeKeys;
        Chunk origin = Shape::lane_numbers();
        auto weak = node.weakest();
        Chunk cost = NodeKeys::values(weak);
        const Chunk first = NodeKeys::labels(weak);
        // What flipping the weakest bit once more would add to the metric.
        Chunk swing = negated(cost, odd);
        if constexpr (Parity) {
            paths_.metrics = paths_.plus(cost & odd);
            paths_.normalize();
            for (int i = 0; i < node.groups(); ++i) {
                bits[i] = bits[i] ^ (Node::mark(first, i) & odd);
            }
            weak = node.weakest_after(weak);
            cost = each(Math::plus, NodeKeys::values(weak), swing);
            if (!admits(cost)) {
                return origin;
            }
        }
        int forks = least(node.size() - int{Parity}, Parity ? spc_forks_ : rate1_forks_);
        do {
            const auto fork = paths_.fork(paths_.plus(cost));
            const Permutation<Shape> step(fork.source);
            origin = step(origin);
            const Permutation<Shape> since_entry(origin);
            const Chunk position = NodeKeys::labels(weak);
            for (int i = 0; i < node.groups(); ++i) {
                const Chunk toggles = Parity ? Node::mark(position, i) ^ Node::mark(first, i)
                                             : Node::mark(position, i);
                bits[i] = step(bits[i]) ^ (since_entry(toggles) & fork.flipped);
            }
            if (ListSize == 2 || --forks == 0) {
                break;
            }
            weak = node.weakest_after(weak);
            cost = since_entry(NodeKeys::values(weak));
            if constexpr (Parity) {
                swing = negated(step(swing), fork.flipped);
                cost = each(Math::plus, cost, swing);
            }
        } while (admits(cost));
        return origin;
    }

    static FASTPOLAR_INLINE Chunk negated(const Chunk& values, const Chunk& where) {
        return each(Math::negate_where, values, where);
    }

    Paths<Shape> paths_;
    Chunk checks_ = {};
    const std::uint8_t* check_masks_;
    int rate1_forks_;
    int spc_forks_;
    bool started_ = false;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
