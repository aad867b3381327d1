// SPDX-License-Identifier: GPL-3.0-or-later
// Moves lanes within every row of a chunk. A fork copies no path: it yields such a permutation,
// which is applied to older rows when they are next read.
#pragma once

#include "kernels/vector/shape.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// A row has at most two blocks. Where a shuffle reaches only one, each gets a shuffle of its own.
template <class Shape>
class Permutation {
    using Chunk = typename Shape::Chunk;
    static constexpr int table_bytes = Shape::list_bytes <= block ? block : isa::table_bytes;
    static constexpr int tables = most(1, Shape::list_bytes / table_bytes);
    static_assert(tables <= 2);

public:
    /// Lane i of the result comes from lane `origin[i]`.
    FASTPOLAR_INLINE explicit Permutation(const Chunk& origin) {
        if constexpr (tables == 1) {
            const Bytes row_start = iota<std::uint8_t>() & (table_bytes - Shape::list_bytes);
            control_[0][0] = byte_indices(origin.reg[0]) | row_start;
        } else {
#pragma GCC unroll 2
            for (int r = 0; r < Shape::regs; ++r) {
                control_[0][r] = isa::confine(byte_indices(origin.reg[r]));
                control_[1][r] = isa::confine(byte_indices(origin.reg[r]) ^ block);
            }
        }
    }

    FASTPOLAR_INLINE Chunk operator()(const Chunk& x) const {
        const auto bytes = as<Bytes>(x.reg[0]);
        if constexpr (Shape::list_bytes <= block) {
            return build<Chunk>([&](int) { return isa::look_up(bytes, control_[0][0]); });
        } else if constexpr (tables == 1) {
            return build<Chunk>([&](int) { return isa::look_up_wide(bytes, control_[0][0]); });
        } else if constexpr (Shape::regs == 1) {
            return build<Chunk>([&](int) {
                return isa::look_up(bytes, alternate<block>(control_[0][0], control_[1][0])) |
                       isa::look_up(exchange<block>(bytes),
                                    alternate<block>(control_[1][0], control_[0][0]));
            });
        } else {
            return from_memory(x);
        }
    }

    /// The same, for a chunk in memory, where loads can repeat a block at no cost.
    FASTPOLAR_INLINE Chunk from_memory(const Chunk& x) const {
        if constexpr (tables == 1 || Shape::row_bytes < width) {
            return (*this)(x);
        } else {
            const Bytes low = isa::load_block(&x);
            const Bytes high = isa::load_block(reinterpret_cast<const char*>(&x) + block);
            return build<Chunk>([&](int r) {
                return isa::look_up(low, control_[0][r]) ^ isa::look_up(high, control_[1][r]);
            });
        }
    }

private:
    static FASTPOLAR_INLINE Bytes byte_indices(typename Shape::Register lanes) {
        using Lane = typename Shape::Lane;
        if constexpr (Shape::lane_bytes == 1) {
            return lanes;
        } else {
            return as<Bytes>(lanes * static_cast<Lane>(0x01010101 * Shape::lane_bytes) +
                             static_cast<Lane>(0x03020100));
        }
    }

    Bytes control_[tables][Shape::regs];
};

/// For decoders whose lanes never move.
struct NoPermutation {
    template <class... Ignored>
    FASTPOLAR_INLINE explicit NoPermutation(const Ignored&... /*origin*/) {}

    template <class Chunk>
    FASTPOLAR_INLINE Chunk operator()(const Chunk& x) const {
        return x;
    }

    template <class Chunk>
    FASTPOLAR_INLINE Chunk from_memory(const Chunk& x) const {
        return x;
    }
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
