// SPDX-License-Identifier: GPL-3.0-or-later
// The way into and out of a batch: int8 frames become rows with a frame in each lane, and the
// planes of hard decisions become a packed codeword for each lane.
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

/// Cuts the batch into parts of `Frames` frames, whose rows begin `stride` bytes apart.
template <int Frames>
FASTPOLAR_OUTLINE void frames_to_rows(const void* frames, std::ptrdiff_t length, void* rows,
                                      std::ptrdiff_t stride = 0) {
    for (std::ptrdiff_t first = 0; first < length; first += width) {
        Bytes x[block];
#pragma GCC unroll 16
        for (int frame = 0; frame < block; ++frame) {
            x[frame] =
                load<std::uint8_t>(static_cast<const char*>(frames) + frame * length + first);
        }
        transpose_blocks(x);
        char* out = static_cast<char*>(rows) + first * Frames;
#pragma GCC unroll 16
        for (int row = 0; row < block; ++row) {
#pragma GCC unroll 4
            for (int at = 0; at < width; at += Frames) {
                std::memcpy(out + at % block / Frames * stride +
                                (at / block * block + row) * Frames,
                            reinterpret_cast<const char*>(&x[row]) + at, Frames);
            }
        }
    }
}

/// Rewrites chunks of hard decisions that have a row in each block, so that each block holds eight
/// neighbouring positions.
inline FASTPOLAR_OUTLINE void put_planes_in_order(Bytes* chunks, std::ptrdiff_t count) {
    constexpr int rows = width / block;
    for (std::ptrdiff_t i = 0; rows > 1 && i < count; ++i) {
        Bytes out = {};
#pragma GCC unroll 8
        for (int nibble = 0; nibble < 2 * rows; ++nibble) {
            const int row = nibble / 2;
            const int plane = nibble % 2 * 4;
            const Bytes places = tabulate<std::uint8_t>([&](int at) FASTPOLAR_INLINE_LAMBDA {
                const int spaced = (at & 1) | (at & 2) << (rows - 1) | (at & 4) << 2 * (rows - 1) |
                                   (at & 8) << 3 * (rows - 1);
                return static_cast<unsigned>(spaced) << (plane * rows + row) >> (at / block * 8);
            });
            const Bytes bits = isa::load_block(reinterpret_cast<char*>(chunks + i) + row * block);
            out |= isa::look_up(places, as<Bytes>(as<Reg<std::uint16_t>>(bits) >> plane) & 15);
        }
        chunks[i] = out;
    }
}

/// The bytes from one lane's packed codeword to the next.
constexpr int codeword_bytes(int length) { return most(length / 8, block); }

/// Packs the codewords of 16 lanes, whose bytes lie `stride` apart.
inline FASTPOLAR_OUTLINE void rows_to_codewords(const char* rows, std::ptrdiff_t stride, int length,
                                                char* codewords) {
    const std::ptrdiff_t bytes = codeword_bytes(length);
    for (std::ptrdiff_t first = 0; first < bytes; first += block) {
        Bytes x[block];
#pragma GCC unroll 16
        for (int i = 0; i < block; ++i) {
            x[i] = isa::load_block(rows + (first + i) * stride);
        }
        transpose_blocks(x);
#pragma GCC unroll 16
        for (int lane = 0; lane < block; ++lane) {
            std::memcpy(codewords + lane * bytes + first, &x[lane], block);
        }
    }
}

/// `Engine::codeword` for a batch, which leaves its codewords at the front of `Job::soft`.
inline void read_batch_codeword(const Job& job, int lane, std::uint64_t* words) {
    constexpr int least_bytes = sizeof *words * word_block;
    const char* codeword = static_cast<char*>(job.soft) + lane * codeword_bytes(job.length);
    const int bytes = job.length / 8;
    if (bytes < least_bytes) {
        std::memset(words, 0, least_bytes);
        std::memcpy(words, codeword, bytes);
    } else {
        // A few registers are copied in less time than a call takes. `volatile` keeps the compiler
        // from making one.
        for (std::ptrdiff_t r = 0; r < bytes / width; ++r) {
            reinterpret_cast<volatile Bytes*>(words)[r] = load<std::uint8_t>(codeword + r * width);
        }
    }
    isa::leave();
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
