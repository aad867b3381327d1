// SPDX-License-Identifier: GPL-3.0-or-later
// How a node's values lie in registers.
//
// A *row* holds one position for all lanes; a lane is a path of the list, or a frame of a batch.
// A *chunk* is one register of several rows, or one row of several registers. Hard decisions take
// one bit, a *plane*, so that one chunk of them covers eight chunks of soft values.
//
// Whatever is smaller than its container repeats to fill it: rows within a register, planes within
// a byte. No element is ever junk, and nodes of all sizes use the one register type.
#pragma once

#include "kernels/vector/arithmetic.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// The bits of a byte that hold plane `plane` of `planes`.
constexpr std::uint8_t plane_mask(int plane, int planes) {
    return static_cast<std::uint8_t>(255 / ((1 << planes) - 1) << plane);
}

/// A row may hold the lists of several frames side by side, `ListSize` lanes for each.
template <class Value, int Lanes, int ListSize = Lanes>
struct RowShape {
    using Soft = Value;
    using Math = Arithmetic<Soft>;
    using Lane = typename Math::Lane;
    using Register = Reg<Lane>;

    static constexpr int lanes = Lanes;
    static constexpr int list_size = ListSize;
    static constexpr int frames = Lanes / ListSize;
    static constexpr int lane_bytes = sizeof(Lane);
    static constexpr int row_bytes = Lanes * lane_bytes;
    static constexpr int list_bytes = ListSize * lane_bytes;
    static constexpr int regs = most(1, row_bytes / width);
    static constexpr int rows_per_chunk = most(1, width / row_bytes);

    using Chunk = Pack<Lane, regs>;

    static constexpr int chunks(int size) { return most(1, size / rows_per_chunk); }
    /// The bytes after which a chunk of a node repeats.
    static constexpr int period(int size) { return least(size, rows_per_chunk) * row_bytes; }

    static FASTPOLAR_INLINE Register all_bytes(std::uint8_t x) { return as<Register>(splat(x)); }

    static FASTPOLAR_INLINE Chunk lane_numbers() {
        const Register first = tabulate<Lane>([](int i) { return i % ListSize; });
        return build<Chunk>([&](int r) {
            const auto offset = static_cast<Lane>(r * width / lane_bytes);
            return first + offset;
        });
    }

    /// Each element's position within the first chunk of a node.
    template <int Size>
    static FASTPOLAR_INLINE Register row_numbers() {
        return tabulate<Lane>([](int i) { return i / Lanes % Size; });
    }

    /// Folds the rows within a chunk of a node.
    template <int Size, class Function>
    static FASTPOLAR_INLINE Chunk fold_rows(Function function, const Chunk& x) {
        return each([&](Register r) { return fold_within<row_bytes, period(Size)>(function, r); },
                    x);
    }

    /// Folds the lanes of each list.
    template <class Function>
    static FASTPOLAR_INLINE Register fold_lanes(Function function, const Chunk& x) {
        return fold_within<lane_bytes, least(list_bytes, width)>(function,
                                                                 fold_registers(function, x));
    }

    /// Gives every lane the chunk's worth of values that starts at `values`.
    static FASTPOLAR_INLINE Chunk spread(const Soft* values) {
        if constexpr (Lanes == 1) {
            return Chunk{{load<Lane>(values)}};
        } else if constexpr (frames > 1) {
            static_assert(lane_bytes == 1 && Lanes == width);
            return Chunk{{isa::look_up(isa::load_block(values), iota<Lane>() / Lane{ListSize})}};
        } else if constexpr (rows_per_chunk == 1) {
            Lane value = 0;
            std::memcpy(&value, values, lane_bytes);
            return filled<Chunk>(splat(value));
        } else {
            constexpr int bytes = rows_per_chunk * lane_bytes;
            Bytes source = isa::load_block(values);
            if constexpr (bytes > block) {
                source = alternate<2 * block>(
                    source, isa::load_block(reinterpret_cast<const char*>(values) + block));
            }
            const Bytes index = tabulate<std::uint8_t>(
                [](int i) { return (i / row_bytes * lane_bytes + i % lane_bytes) % block; });
            return Chunk{{as<Register>(isa::look_up(source, index))}};
        }
    }

    static FASTPOLAR_INLINE void store_as_floats(const Chunk& x, int count, float* out) {
        using Metric = std::conditional_t<std::is_same_v<Soft, float>, float, Lane>;
        Metric values[sizeof(Chunk) / lane_bytes];
        std::memcpy(values, &x, sizeof(Chunk));
        for (int i = 0; i < count; ++i) {
            out[i] = values[i];
        }
    }
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
