// SPDX-License-Identifier: GPL-3.0-or-later
// Turns a batch of int8 frames into rows that have one frame in each lane.
#pragma once

#include "kernels/vector/shuffles.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

static_assert(batch_frames == block, "a row of a batch is one block");

/// Transposes the 16 by 16 bytes that each block of 16 registers holds.
FASTPOLAR_INLINE void transpose_blocks(Bytes (&x)[block]) {
#pragma GCC unroll 4
    for (int round = 0; round < 4; ++round) {
        Bytes next[block];
#pragma GCC unroll 8
        for (int i = 0; i < block / 2; ++i) {
            next[2 * i] = interleave<1, 0>(x[i], x[i + block / 2]);
            next[2 * i + 1] = interleave<1, 1>(x[i], x[i + block / 2]);
        }
#pragma GCC unroll 16
        for (int i = 0; i < block; ++i) {
            x[i] = next[i];
        }
    }
}

inline FASTPOLAR_OUTLINE void frames_to_rows(const void* frames, std::ptrdiff_t length,
                                             void* rows) {
    for (std::ptrdiff_t first = 0; first < length; first += width) {
        Bytes x[block];
#pragma GCC unroll 16
        for (int frame = 0; frame < block; ++frame) {
            x[frame] =
                load<std::uint8_t>(static_cast<const char*>(frames) + frame * length + first);
        }
        transpose_blocks(x);
        char* out = static_cast<char*>(rows) + first * block;
#pragma GCC unroll 16
        for (int row = 0; row < block; ++row) {
#pragma GCC unroll 4
            for (int part = 0; part < width / block; ++part) {
                std::memcpy(out + (part * block + row) * block,
                            reinterpret_cast<const char*>(&x[row]) + part * block, block);
            }
        }
    }
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
