// Moves lanes within every row of a chunk. A fork copies no path: it yields such a permutation,
// which is applied to older rows when they are next read.
#pragma once

#include "kernels/vector/layout.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// By byte shuffles, one for each pair of an output register and a table of the row.
template <class L>
class ShufflePermutation {
    using Chunk = typename L::Chunk;
    static constexpr int table_bytes = L::row_bytes <= block ? block : isa::table_bytes;
    static constexpr int tables = most(1, L::row_bytes / table_bytes);

public:
    /// Lane i of the result comes from lane `origin[i]`.
    FASTPOLAR_INLINE explicit ShufflePermutation(const Chunk& origin) {
        if constexpr (tables == 1) {
            const Bytes row_start = iota<std::uint8_t>() & (table_bytes - L::row_bytes);
            control_[0][0] = byte_indices(origin.reg[0]) | row_start;
        } else {
            for (int r = 0; r < L::regs; ++r) {
                const Bytes index = byte_indices(origin.reg[r]);
#pragma GCC unroll 16
                for (int t = 0; t < tables; ++t) {
                    control_[r][t] =
                        isa::confine(index ^ static_cast<std::uint8_t>(t * table_bytes));
                }
            }
        }
    }

    FASTPOLAR_INLINE Chunk operator()(const Chunk& x) const {
        const auto bytes = as<Bytes>(x.reg[0]);
        if constexpr (L::row_bytes <= block) {
            return build<Chunk>([&](int) { return isa::look_up(bytes, control_[0][0]); });
        } else if constexpr (tables == 1) {
            return build<Chunk>([&](int) { return isa::look_up_wide(bytes, control_[0][0]); });
        } else if constexpr (tables == 2 && L::regs == 1) {
            return build<Chunk>([&](int) {
                return isa::look_up_confined(repeat_part<2 * block, block, 0>(bytes),
                                             control_[0][0]) |
                       isa::look_up_confined(repeat_part<2 * block, block, 1>(bytes),
                                             control_[0][1]);
            });
        } else {
            return from_memory(x);
        }
    }

    /// The same, for a chunk in memory, where loads can repeat a block at no cost.
    FASTPOLAR_INLINE Chunk from_memory(const Chunk& x) const {
        if constexpr (tables == 1 || L::row_bytes < width) {
            return (*this)(x);
        } else if constexpr (L::regs * tables <= 8) {
            return gather_tables(x);
        } else {
            return gather_many_tables(x);
        }
    }

private:
    static FASTPOLAR_INLINE Bytes byte_indices(typename L::R lanes) {
        if constexpr (L::lane_bytes == 1) {
            return lanes;
        } else {
            return as<Bytes>(lanes * 0x04040404 + 0x03020100);
        }
    }

    FASTPOLAR_INLINE Chunk gather_tables(const Chunk& x) const {
        Bytes table[tables];
#pragma GCC unroll 16
        for (int t = 0; t < tables; ++t) {
            const char* from = reinterpret_cast<const char*>(&x) + t * table_bytes;
            table[t] = table_bytes == width ? load<std::uint8_t>(from) : isa::load_block(from);
        }
        return build<Chunk>([&](int r) {
            Bytes out = {};
#pragma GCC unroll 16
            for (int t = 0; t < tables; ++t) {
                out |= isa::look_up_confined(table[t], control_[r][t]);
            }
            return out;
        });
    }

    FASTPOLAR_OUTLINE Chunk gather_many_tables(const Chunk& x) const { return gather_tables(x); }

    Bytes control_[L::regs][tables];
};

/// Lane by lane. Shuffles grow with the square of the row, and lose on long rows of floats.
template <class L>
class GatherPermutation {
    using Chunk = typename L::Chunk;

public:
    FASTPOLAR_INLINE explicit GatherPermutation(const Chunk& origin) : origin_(origin) {}

    FASTPOLAR_OUTLINE Chunk operator()(const Chunk& x) const {
        const auto* from = reinterpret_cast<const typename L::Lane*>(&x);
        Chunk out;
        for (int r = 0; r < L::regs; ++r) {
            out.reg[r] = tabulate<typename L::Lane>([&](int i) { return from[origin_.reg[r][i]]; });
        }
        return out;
    }

    FASTPOLAR_INLINE Chunk from_memory(const Chunk& x) const { return (*this)(x); }

private:
    Chunk origin_;
};

template <class L>
using Permutation = std::conditional_t<(L::lane_bytes > 1 && L::row_bytes > 4 * width),
                                       GatherPermutation<L>, ShufflePermutation<L>>;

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
