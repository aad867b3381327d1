// SPDX-License-Identifier: GPL-3.0-or-later
// The leaves of the list decoder, with one path in each lane (Sarkis et al., "Fast List Decoders
// for Polar Codes", section III). generic/list_decoder.cc defines what they compute.
//
// Rate-1 and parity nodes fork on their weakest bits in turn, and lose nothing by it: Hashemi,
// Condo and Gross, "Fast and Flexible Successive-Cancellation List Decoders for Polar Codes".
#pragma once

#include "kernels/vector/costs.h"
#include "kernels/vector/parities.h"
#include "kernels/vector/paths.h"
#include "kernels/vector/shortlist.h"
#include "kernels/vector/tree.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class Value, int ListSize, int Frames = 1>
class ListDecoder : public TreeWithParities<RowShape<Value, Frames * ListSize, ListSize>, true> {
public:
    using Shape = RowShape<Value, Frames * ListSize, ListSize>;

private:
    using Base = TreeWithParities<Shape, true>;
    using Chunk = typename Shape::Chunk;
    using Math = typename Shape::Math;
    using Register = typename Shape::Register;
    using Fork = typename Paths<Shape>::Fork;

public:
    using Base::groups;
    template <int Size>
    using Decision = typename Base::template Decision<Size>;

    FASTPOLAR_INLINE explicit ListDecoder(const Job& job)
        : Base(job), paths_(job.wants_margin), job_(job), rate1_forks_(job.rate1_forks),
          spc_forks_(job.spc_forks) {}

    template <int Size>
    FASTPOLAR_INLINE auto root(const Job& job) {
        return this->template share_if_large<Size>(Base::template frame_of<Size>(job));
    }

    FASTPOLAR_INLINE void report(const Job& job) const { paths_.report(job); }

    static constexpr bool has_checkpoint(int size) {
        return Frames == 1 && ListSize >= min_stopping_list && size >= min_rest && groups(size) > 1;
    }

    /// Whether the pass ends at the checkpoint after a left child of `Size`.
    template <int Size>
    FASTPOLAR_INLINE bool stops_after(const Decision<Size>& left) {
        if constexpr (has_checkpoint(Size)) {
            return job_.stops_at != nullptr && ask_to_stop(Size, groups(Size), left.origin);
        } else {
            return false;
        }
    }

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
        constexpr int slice = least(Size, cost_slice);
        const auto values = this->template own<Size>(in);
        const Decision<1> bit = is_inlined(Size)
                                    ? repeated_bit<slice>(values.chunks, slices(Size))
                                    : call_repeated_bit<slice>(values.chunks, slices(Size));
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
        return this->template followed<1>(rate1<1>(in));
    }

    template <int Size, class In>
    FASTPOLAR_OUTLINE Decision<1> check(const In& in) {
        const Chunk bit = this->check_bit();
        const Chunk agreement = negated(in.chunks[0], bit);
        pay_for_zeros<1>(&agreement, 1);
        return {bit, Shape::lane_numbers()};
    }

private:
    static constexpr int slices(int size) { return most(1, size / cost_slice); }

    // With few paths the time is all waiting, and a call would add a trip through memory.
    static constexpr bool is_inlined(int size) {
        return Shape::row_bytes <= 4 && Shape::chunks(size) <= 2;
    }

    FASTPOLAR_OUTLINE bool ask_to_stop(int size, int groups, const Chunk origin) {
        std::uint16_t origins[ListSize];
        for (int lane = 0; lane < ListSize; ++lane) {
            origins[lane] = reinterpret_cast<const typename Shape::Lane*>(&origin)[lane];
        }
        paths_.report(job_);
        isa::leave();
        return job_.stops_at(job_.context, {size, this->push(0) - groups, origins});
    }

    template <int Size, Register (*Cost)(Register)>
    static FASTPOLAR_INLINE Chunk plus_cost(Chunk metrics, const Chunk* in) {
        for (int r = 0; r < Shape::regs; ++r) {
            const Register cost = fold_within<Shape::row_bytes, Shape::period(Size)>(
                Math::add_cost,
                total_cost<Math, Shape::chunks(Size), Shape::regs, Cost>(in->reg + r));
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
    FASTPOLAR_INLINE Decision<1> repeated_bit(const Chunk* in, int count) {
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

    template <int Slice>
    FASTPOLAR_OUTLINE Decision<1> call_repeated_bit(const Chunk* in, int count) {
        return repeated_bit<Slice>(in, count);
    }

    template <int Size, bool Parity, class Values>
    FASTPOLAR_INLINE Decision<Size> open(const Values& in) {
        if constexpr (is_inlined(Size)) {
            return open_small<Size, Parity>(in.chunks);
        } else if constexpr (groups(Size) == 1) {
            return call_open_small<Size, Parity>(in.chunks);
        } else {
            return {{}, open_large<Parity>(in.chunks, groups(Size))};
        }
    }

    /// How the paths entered a rate-1 or parity node.
    struct Entry {
        Chunk odd;
        Chunk swing; ///< What flipping the weakest bit once more would add to the metric.
        Chunk cost;  ///< Of each path's first alternative.
    };

    // Under a parity check the weakest bit is no choice: it flips along with every other.
    template <bool Parity, class Node>
    FASTPOLAR_INLINE Entry enter(const Node& node, Chunk* bits) {
        started_ = true;
        const auto [weakest, second_weakest, odd] = node.template survey<Parity>(bits);
        if constexpr (Parity) {
            paths_.metrics = paths_.plus(weakest & odd);
            paths_.normalize();
            const Chunk swing = negated(weakest, odd);
            return {odd, swing, each(Math::plus, second_weakest, swing)};
        } else {
            return {{}, {}, weakest};
        }
    }

    template <int Size, bool Parity>
    FASTPOLAR_INLINE Decision<Size> open_small(const Chunk* in) {
        const OpenNode<Shape, Size> node(in, 1);
        Decision<Size> out = {{}, Shape::lane_numbers()};
        const Entry entry = enter<Parity>(node, &out.bits);
        const auto first = Parity ? mend_parity(node, entry.odd, &out.bits) : node.weakest();
        if (admits(entry.cost)) {
            out.origin = fork_on_weak_bits<Parity>(node, first, entry.swing,
                                                   paths_.fork(paths_.plus(entry.cost)), &out.bits);
        }
        return out;
    }

    template <int Size, bool Parity>
    FASTPOLAR_OUTLINE Decision<Size> call_open_small(const Chunk* in) {
        return open_small<Size, Parity>(in);
    }

    // The first fork comes before the shortlist, which its tighter limit then keeps short.
    template <bool Parity>
    FASTPOLAR_OUTLINE Chunk open_large(Chunk* in, int count) {
        Chunk* bits = this->push(count);
        const Entry entry =
            enter<Parity>(OpenNode<Shape, 8 * Shape::rows_per_chunk>(in, count), bits);
        const Chunk metrics = paths_.metrics;
        const bool forks = admits(entry.cost);
        if (!forks && !(Parity && any(entry.odd))) {
            return Shape::lane_numbers();
        }
        const Fork fork =
            forks ? paths_.fork(paths_.plus(entry.cost)) : Fork{Shape::lane_numbers(), {}};
        const Shortlist<Shape> shortlist(in, 8 * count, reach_of_lanes(metrics, entry.swing));
        const auto node = shortlist.node();
        Chunk flips[Shortlist<Shape>::max_groups];
        flips[0] = {};
        for (int i = 1; i < node.groups(); ++i) {
            flips[i] = {};
        }
        const auto first = Parity ? mend_parity(node, entry.odd, flips) : node.weakest();
        const Chunk origin =
            forks ? fork_on_weak_bits<Parity>(node, first, entry.swing, fork, flips) : fork.source;
        const Permutation<Shape> move(origin);
        for (int i = 0; i < count; ++i) {
            bits[i] = move.from_memory(bits[i]);
        }
        shortlist.apply(flips, bits);
        return origin;
    }

    /// For the paths as they entered the node. One that has been dropped reaches nothing.
    FASTPOLAR_INLINE Chunk reach_of_lanes(const Chunk& metrics, const Chunk& swings) const {
        // The margin depends on bits beyond any path's reach.
        if (paths_.wants_margin()) {
            return filled<Chunk>(splat(Math::strongest));
        }
        const Register worst = Shape::fold_lanes(Max{}, paths_.metrics);
        return each(
            [&](Register metric, Register swing) { return reach<Math>(metric, swing, worst); },
            metrics, swings);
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

    /// Flips the weakest bit of the odd lanes, and returns every lane's weakest.
    template <class Node>
    static FASTPOLAR_INLINE auto mend_parity(const Node& node, const Chunk& odd, Chunk* bits) {
        const auto weakest = node.weakest();
        for (int i = 0; i < node.groups(); ++i) {
            bits[i] = bits[i] ^ (Node::mark(Node::NodeKeys::labels(weakest), i) & odd);
        }
        return weakest;
    }

    // Carries out the first fork, which is on each lane's weakest free bit. Then forks on its next,
    // until no alternative enters the list.
    template <bool Parity, class Node>
    FASTPOLAR_INLINE Chunk fork_on_weak_bits(const Node& node, typename Node::Weak weak,
                                             Chunk swing, Fork fork, Chunk* bits) {
        using NodeKeys = typename Node::NodeKeys;
        Chunk origin = Shape::lane_numbers();
        const Chunk first = NodeKeys::labels(weak);
        if constexpr (Parity) {
            weak = node.weakest_after(weak);
        }
        for (int forks = least(node.size() - int{Parity}, Parity ? spc_forks_ : rate1_forks_);;) {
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
            Chunk cost = since_entry(NodeKeys::values(weak));
            if constexpr (Parity) {
                swing = negated(step(swing), fork.flipped);
                cost = each(Math::plus, cost, swing);
            }
            if (!admits(cost)) {
                break;
            }
            fork = paths_.fork(paths_.plus(cost));
        }
        return origin;
    }

    static FASTPOLAR_INLINE Chunk negated(const Chunk& values, const Chunk& where) {
        return each(Math::negate_where, values, where);
    }

    Paths<Shape> paths_;
    const Job& job_;
    int rate1_forks_;
    int spc_forks_;
    bool started_ = false;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
