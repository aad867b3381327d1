// SPDX-License-Identifier: GPL-3.0-or-later
// Sorts a list's paths upwards and their alternatives downwards, in one pass of one network.
//
// The alternatives are complemented, so that both sides rise. They lie beside the paths in the
// halves of each register, which no layer then has to cross, and most layers compare whole
// registers.
#pragma once

#include "kernels/vector/keys.h"
#include "kernels/vector/sorting.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class Shape>
class Ranking {
    using Chunk = typename Shape::Chunk;
    using Register = typename Shape::Register;
    using LaneKeys = Keys<Shape, Shape::row_bytes>;
    using Key = typename LaneKeys::Type::Element;

    static constexpr int key_regs = LaneKeys::Type::regs;
    /// The bytes of one side that lie together in a register. Mixing short rows only adds delay.
    static constexpr int side_bytes =
        Shape::list_bytes < block ? width : most(block, least(Shape::row_bytes, width / 2));
    /// Short rows repeat, and the repeat gives way to the other side.
    static constexpr int parts = Shape::row_bytes <= side_bytes && side_bytes < width ? 1 : 2;

public:
    struct Side {
        Chunk metrics;
        Chunk lanes;
    };

    FASTPOLAR_INLINE Ranking(const Chunk& metrics, const Chunk& alternatives) {
        Pack<Key, parts * key_regs> keys;
        const Pair values = mixed({{metrics, inverted(alternatives)}});
        const Pair labels = mixed({{Shape::lane_numbers(), inverted(Shape::lane_numbers())}});
#pragma GCC unroll 2
        for (int part = 0; part < parts; ++part) {
            const auto joined = LaneKeys::join(values.part[part], labels.part[part]);
            for_each_step<key_regs>([&](int r) { keys.reg[part * key_regs + r] = joined.reg[r]; });
        }
        sort<Shape::list_size, RankOrder>(keys);
        const auto part = [&](int p) {
            typename LaneKeys::Type out;
            for_each_step<key_regs>([&](int r) { out.reg[r] = keys.reg[p * key_regs + r]; });
            return out;
        };
        const Pair ranked =
            unmixed({{LaneKeys::values(part(0)), LaneKeys::values(part(parts - 1))}});
        const Pair lanes =
            unmixed({{LaneKeys::labels(part(0)), LaneKeys::labels(part(parts - 1))}});
        rising = {ranked.part[0], lanes.part[0]};
        falling = {inverted(ranked.part[1]), inverted(lanes.part[1])};
    }

    Side rising;  ///< The paths.
    Side falling; ///< The alternatives.

private:
    struct Pair {
        Chunk part[2];
    };

    struct RankOrder {
        static constexpr int offset(int rank) {
            int lane = 0;
            for (const int bit : lane_bit_of_rank_bit) {
                if (bit < Shape::list_size) {
                    lane |= rank % 2 * bit;
                    rank /= 2;
                }
            }
            const int at = lane * Shape::lane_bytes;
            const int upper = side_bytes < width ? at & side_bytes : 0;
            return LaneKeys::offset(at - upper) + (upper != 0 ? key_regs * width : 0);
        }
    };

    template <int Half>
    struct HalvesOfBoth {
        static constexpr int source(int i) {
            return ((i & side_bytes) != 0 ? width : 0) + (i & ~side_bytes) + Half * side_bytes;
        }
    };

    static FASTPOLAR_INLINE Chunk inverted(const Chunk& x) {
        return each([](Register r) { return ~r; }, x);
    }

    /// The lower halves of both sides, and then the upper ones. With two parts it undoes itself.
    static FASTPOLAR_INLINE Pair mixed(const Pair& sides) {
        const auto& [a, b] = sides.part;
        if constexpr (side_bytes == width) {
            return sides;
        } else if constexpr (parts == 1) {
            return {{each(alternate<side_bytes, Register>, a, b), {}}};
        } else {
            return {{each(shuffle<side_bytes, HalvesOfBoth<0>, Register>, a, b),
                     each(shuffle<side_bytes, HalvesOfBoth<1>, Register>, a, b)}};
        }
    }

    static FASTPOLAR_INLINE Pair unmixed(const Pair& x) {
        if constexpr (parts == 1) {
            return {{each(repeat_part<2 * side_bytes, side_bytes, 0, Register>, x.part[0]),
                     each(repeat_part<2 * side_bytes, side_bytes, 1, Register>, x.part[0])}};
        } else {
            return mixed(x);
        }
    }
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
