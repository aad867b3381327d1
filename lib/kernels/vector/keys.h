// SPDX-License-Identifier: GPL-3.0-or-later
// Double-width keys, a value above a label. Labels make keys unique, so ties fall the same way on
// every instruction set, and they carry a lane or a position through a search.
#pragma once

#include "kernels/vector/shape.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// Keys for a chunk that repeats every `Period` bytes. They stay in the order that interleaving
/// gives: each register becomes two, or one if the upper half of each block is a repeat.
template <class Shape, int Period>
struct Keys {
    using Chunk = typename Shape::Chunk;
    using Register = typename Shape::Register;
    static constexpr int halves = Period > block / 2 ? 2 : 1;
    using Type = Pack<typename Shape::Math::Key, Shape::regs * halves>;

    /// Where the key of the element at a byte offset lies.
    static constexpr int offset(int at) {
        const int reg = at / width * halves + at / 8 % 2;
        return reg * width + at % width / block * block + at % 8 * 2;
    }

    static FASTPOLAR_INLINE Type join(const Chunk& values, const Chunk& labels) {
        Type keys;
#pragma GCC unroll 4
        for (int r = 0; r < Shape::regs; ++r) {
            using K = Reg<typename Type::Element>;
            keys.reg[r * halves] =
                as<K>(interleave<Shape::lane_bytes, 0>(labels.reg[r], values.reg[r]));
            if constexpr (halves == 2) {
                keys.reg[2 * r + 1] =
                    as<K>(interleave<Shape::lane_bytes, 1>(labels.reg[r], values.reg[r]));
            }
        }
        return keys;
    }

    static FASTPOLAR_INLINE Chunk labels(const Type& keys) { return part<0>(keys); }
    static FASTPOLAR_INLINE Chunk values(const Type& keys) { return part<1>(keys); }

    /// Gives every row the least key of its lane.
    template <int Distance = Period / 2>
    static FASTPOLAR_INLINE Type least_of_rows(const Type& keys) {
        if constexpr (Distance < Shape::row_bytes) {
            return keys;
        } else {
            constexpr int mask = offset(Distance);
            return least_of_rows<Distance / 2>(build<Type>([&](int r) {
                return Min{}(keys.reg[r], exchange<mask % width>(keys.reg[r ^ (mask / width)]));
            }));
        }
    }

private:
    template <int Odd>
    static FASTPOLAR_INLINE Chunk part(const Type& keys) {
        return build<Chunk>([&](int r) {
            return deinterleave<Shape::lane_bytes, Odd>(keys.reg[r * halves],
                                                        keys.reg[r * halves + halves - 1]);
        });
    }
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
