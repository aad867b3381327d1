// SPDX-License-Identifier: GPL-3.0-or-later
// The leaves of Fast-SSC, for one frame or for one frame in each lane.
// generic/fast_ssc.cc defines what they compute.
#pragma once

#include "kernels/vector/batch.h"
#include "kernels/vector/open_node.h"
#include "kernels/vector/parities.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class Value, int Frames>
class FastSsc : public TreeWithParities<RowShape<Value, Frames>, false> {
public:
    using Shape = RowShape<Value, Frames>;

private:
    using Base = TreeWithParities<Shape, false>;
    using Chunk = typename Shape::Chunk;
    using Math = typename Shape::Math;
    using Register = typename Shape::Register;

public:
    using Base::group_size;
    using Base::groups;
    template <int Size>
    using Decision = typename Base::template Decision<Size>;
    template <int Size>
    using Values = typename Base::template Values<Size>;

    FASTPOLAR_INLINE explicit FastSsc(const Job& job)
        : Base(job), wants_margin_(job.wants_margin) {}

    template <int Size>
    FASTPOLAR_INLINE Values<Size> root(const Job& job) {
        const auto frame = Base::template frame_of<Size>(job);
        if constexpr (Base::is_held(Size)) {
            return this->template own<Size>(frame);
        } else if constexpr (Frames == 1) {
            return {reinterpret_cast<Chunk*>(frame.values)};
        } else {
            const Values<Size> rows = this->template allocate<Size>();
            frames_to_rows<Frames>(job.soft, Size, rows.chunks);
            return rows;
        }
    }

    FASTPOLAR_INLINE void report(const Job& job) const {
        if (wants_margin_) {
            Shape::store_as_floats(margins_, Frames, job.margins);
        }
        if constexpr (Frames > 1) {
            put_planes_in_order(static_cast<Bytes*>(job.bits), groups(job.length));
            rows_to_codewords(static_cast<char*>(job.bits), block, job.length,
                              static_cast<char*>(job.soft));
        }
    }

    static constexpr bool has_checkpoint(int /*size*/) { return false; }

    template <int Size>
    static FASTPOLAR_INLINE bool stops_after(const Decision<Size>& /*left*/) {
        return false;
    }

    template <int Size>
    static FASTPOLAR_INLINE Frozen frozen_left(const Values<Size>& /*in*/) {
        return {};
    }

    template <int Size>
    FASTPOLAR_INLINE Decision<Size> rate0(const Values<Size>& /*in*/) {
        return this->template uniform<Size>(Chunk{}, {});
    }

    template <int Size>
    FASTPOLAR_INLINE Decision<Size> repetition(const Values<Size>& in) {
        const Chunk sum = total<Size>(in);
        margins_ = each(Min{}, margins_, each(Math::magnitude, sum));
        return this->template uniform<Size>(each(Math::is_negative, sum), {});
    }

    template <int Size>
    FASTPOLAR_INLINE Decision<Size> rate1(const Values<Size>& in) {
        return open<Size, false>(in.chunks);
    }

    template <int Size>
    FASTPOLAR_INLINE Decision<Size> spc(const Values<Size>& in) {
        return open<Size, true>(in.chunks);
    }

    template <int Size>
    FASTPOLAR_INLINE Decision<1> tracked(const Values<1>& in) {
        return this->template followed<1>(repetition<1>(in));
    }

    template <int Size>
    FASTPOLAR_INLINE Decision<1> check(const Values<1>& /*in*/) {
        return {this->check_bit(), {}};
    }

protected:
    Chunk margins_ = filled<Chunk>(splat(Math::worst_metric));

private:
    template <int Size>
    FASTPOLAR_INLINE Chunk total(const Values<Size>& in) {
        if constexpr (Size == 1) {
            return in.chunks[0];
        } else {
            return total<Size / 2>(this->template g<Size>(in, Frozen{}));
        }
    }

    template <int Size, bool Parity>
    FASTPOLAR_INLINE Decision<Size> open(const Chunk* in) {
        Decision<Size> out;
        if constexpr (groups(Size) == 1) {
            decide<Size, Parity>(in, 1, &out.bits);
        } else {
            open_large<group_size(Size), Parity>(in, groups(Size));
        }
        return out;
    }

    template <int GroupSize, bool Parity>
    FASTPOLAR_OUTLINE void open_large(const Chunk* in, int count) {
        decide<GroupSize, Parity>(in, count, this->push(count));
    }

    template <int GroupSize, bool Parity>
    FASTPOLAR_INLINE void decide(const Chunk* in, int count, Chunk* bits) {
        using Node = OpenNode<Shape, GroupSize>;
        const Node node(in, count);
        for (int i = 0; i < count; ++i) {
            bits[i] = node.hard_decisions(i);
        }
        if constexpr (Parity) {
            // One frame's parity mostly holds, and a branch keeps the search off the critical path.
            const Chunk odd = node.is_odd();
            if (Frames > 1 || __builtin_expect(any(odd), 0)) {
                const Chunk position = Node::NodeKeys::labels(node.weakest());
                for (int i = 0; i < count; ++i) {
                    bits[i] = bits[i] ^ (Node::mark(position, i) & odd);
                }
            }
        }
        if (__builtin_expect(wants_margin_, 0)) {
            margins_ = each(Min{}, margins_, runner_up_cost<GroupSize, Parity>(node));
        }
    }

    template <int GroupSize, bool Parity>
    static FASTPOLAR_INLINE Chunk runner_up_cost(const OpenNode<Shape, GroupSize>& node) {
        if constexpr (Parity) {
            using NodeKeys = typename OpenNode<Shape, GroupSize>::NodeKeys;
            const auto weakest = node.weakest();
            return each(
                [](Register first, Register second, Register odd) {
                    return Math::plus(second, Math::negate_where(first, odd));
                },
                NodeKeys::values(weakest), NodeKeys::values(node.weakest_after(weakest)),
                node.is_odd());
        } else {
            return node.least_magnitude();
        }
    }

    bool wants_margin_;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
