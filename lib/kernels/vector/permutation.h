// SPDX-License-Identifier: GPL-3.0-or-later
// Moves lanes within every row of a chunk. A fork copies no path: it yields such a permutation,
// which is applied to older rows when they are next read.
#pragma once

#include "kernels/vector/shape.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// By byte shuffles, one for each pair of an output register and a table of the row.
template <class Shape>
class ShufflePermutation {
    using Chunk = typename Shape::Chunk;
    static constexpr int table_bytes = Shape::row_bytes <= block ? block : isa::table_bytes;
    static constexpr int tables = most(1, Shape::row_bytes / table_bytes);

public:
    /// Lane i of the result comes from lane `origin[i]`.
    FASTPOLAR_INLINE explicit ShufflePermutation(const Chunk& origin) {
        if constexpr (tables == 1) {
            const Bytes row_start = iota<std::uint8_t>() & (table_bytes - Shape::row_bytes);
            control_[0][0] = byte_indices(origin.reg[0]) | row_start;
        } else {
            for (int r = 0; r < Shape::regs; ++r) {
                const Bytes index = byte_indices(origin.reg[r]);
#pragma GCC unroll 16
                for (int t = 0; t < tables; ++t) {
                    control_[t][r] =
                        isa::confine(index ^ static_cast<std::uint8_t>(t * table_bytes));
                }
            }
        }
    }

    FASTPOLAR_INLINE Chunk operator()(const Chunk& x) const {
        const auto bytes = as<Bytes>(x.reg[0]);
        if constexpr (Shape::row_bytes <= block) {
            return build<Chunk>([&](int) { return isa::look_up(bytes, control_[0][0]); });
        } else if constexpr (tables == 1) {
            return build<Chunk>([&](int) { return isa::look_up_wide(bytes, control_[0][0]); });
        } else if constexpr (tables == 2 && Shape::regs == 1) {
            return build<Chunk>([&](int) {
                return isa::look_up_confined(bytes,
                                             alternate<block>(control_[0][0], control_[1][0])) |
                       isa::look_up_confined(exchange<block>(bytes),
                                             alternate<block>(control_[1][0], control_[0][0]));
            });
        } else {
            return from_memory(x);
        }
    }

    /// The same, for a chunk in memory, where loads can repeat a block at no cost.
    FASTPOLAR_INLINE Chunk from_memory(const Chunk& x) const {
        if constexpr (Shape::regs * tables <= 8) {
            return in_loop(x);
        } else {
            return gather_many_tables(x);
        }
    }

    /// The same, where it is worth any amount of code.
    FASTPOLAR_INLINE Chunk in_loop(const Chunk& x) const {
        if constexpr (tables == 1 || Shape::row_bytes < width) {
            return (*this)(x);
        } else {
            return gather_tables(x);
        }
    }

private:
    static FASTPOLAR_INLINE Bytes byte_indices(typename Shape::Register lanes) {
        if constexpr (Shape::lane_bytes == 1) {
            return lanes;
        } else {
            return as<Bytes>(lanes * 0x04040404 + 0x03020100);
        }
    }

    FASTPOLAR_INLINE Chunk gather_tables(const Chunk& x) const {
        const auto fetch = [&](std::ptrdiff_t t) FASTPOLAR_INLINE_LAMBDA {
            const char* from = reinterpret_cast<const char*>(&x) + t * table_bytes;
            const Bytes table =
                table_bytes == width ? load<std::uint8_t>(from) : isa::load_block(from);
            return build<Chunk>(
                [&](int r) { return isa::look_up_confined(table, control_[t][r]); });
        };
        Chunk out = fetch(0) ^ fetch(1);
        // Unrolled further, the compiler would run out of registers.
#pragma GCC unroll 1
        for (std::ptrdiff_t t = 2; t < tables; t += 2) {
            out = out ^ fetch(t) ^ fetch(t + 1);
        }
        return out;
    }

    FASTPOLAR_OUTLINE Chunk gather_many_tables(const Chunk& x) const { return gather_tables(x); }

    Bytes control_[tables][Shape::regs];
};

/// Lane by lane. Shuffles grow with the square of the row, and lose on long rows of floats.
template <class Shape>
class GatherPermutation {
    using Chunk = typename Shape::Chunk;

public:
    FASTPOLAR_INLINE explicit GatherPermutation(const Chunk& origin) : origin_(origin) {}

    FASTPOLAR_OUTLINE Chunk operator()(const Chunk& x) const {
        const auto* from = reinterpret_cast<const typename Shape::Lane*>(&x);
        Chunk out;
        for (int r = 0; r < Shape::regs; ++r) {
            out.reg[r] =
                tabulate<typename Shape::Lane>([&](int i) { return from[origin_.reg[r][i]]; });
        }
        return out;
    }

    FASTPOLAR_INLINE Chunk from_memory(const Chunk& x) const { return (*this)(x); }
    FASTPOLAR_INLINE Chunk in_loop(const Chunk& x) const { return (*this)(x); }

private:
    Chunk origin_;
};

template <class Shape>
using Permutation = std::conditional_t<(Shape::lane_bytes > 1 && Shape::row_bytes > 4 * width),
                                       GatherPermutation<Shape>, ShufflePermutation<Shape>>;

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

    template <class Chunk>
    FASTPOLAR_INLINE Chunk in_loop(const Chunk& x) const {
        return x;
    }
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
