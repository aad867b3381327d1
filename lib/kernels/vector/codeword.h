// SPDX-License-Identifier: GPL-3.0-or-later
// Reads one lane's codeword out of the planes that a decoder leaves.
#pragma once

#include "kernels/vector/shape.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// Each `Rows` bytes hold eight planes of `Rows` positions. Puts the positions in order.
template <int Rows>
FASTPOLAR_OUTLINE void planes_to_bits(const std::uint8_t* planes, int length,
                                      std::uint64_t* words) {
    constexpr int regs_per_group = most(1, 8 * Rows / width);
    const Bytes index =
        tabulate<std::uint8_t>([](int i) { return i / (8 * Rows) * Rows + i % Rows; });
    auto* out = reinterpret_cast<char*>(words);
    for (int at = 0; at < length / 8; at += regs_per_group * width / 8) {
        Bytes group;
        if constexpr (Rows <= block) {
            group = isa::look_up(isa::load_block(planes + at), index);
        } else {
            group = repeat_part<width, Rows, 0>(load<std::uint8_t>(planes + at));
        }
#pragma GCC unroll 8
        for (int r = 0; r < regs_per_group; ++r) {
            const Bytes plane =
                tabulate<std::uint8_t>([&](int i) { return 1 << ((r * width + i) / Rows % 8); });
            const std::uint64_t bits = isa::top_bits(as<Bytes>((group & plane) == plane));
            std::memcpy(out + at + r * width / 8, &bits, width / 8);
        }
    }
}

template <class Shape>
void read_codeword(const Job& job, int lane, std::uint64_t* words) {
    constexpr int rows = Shape::rows_per_chunk;
    const auto* planes = static_cast<const std::uint8_t*>(job.bits) + lane * Shape::lane_bytes;
    if constexpr (Shape::row_bytes > 1 && Shape::row_bytes <= 4) {
        // One shuffle picks the lane's bytes out of a whole block.
        constexpr int count = block / Shape::row_bytes;
        const Bytes index =
            iota<std::uint8_t>() % std::uint8_t{count} * std::uint8_t{Shape::row_bytes};
        auto* gathered = static_cast<std::uint8_t*>(job.soft);
        const std::ptrdiff_t bytes_wanted = most(job.length / 8, rows);
#pragma GCC unroll 4
        for (std::ptrdiff_t i = 0; i < bytes_wanted; i += count) {
            const Bytes bytes = isa::look_up(isa::load_block(planes + i * Shape::row_bytes), index);
            std::memcpy(gathered + i, &bytes, count);
        }
        planes = gathered;
    } else if constexpr (Shape::row_bytes > 1) {
        auto* gathered = static_cast<std::uint8_t*>(rows == 1 ? words : job.soft);
        const std::ptrdiff_t count = most(job.length / 8, rows);
#pragma GCC unroll 8
        for (std::ptrdiff_t i = 0; i < count; ++i) {
            gathered[i] = planes[i * Shape::row_bytes];
        }
        planes = gathered;
    }
    if constexpr (rows > 1) {
        planes_to_bits<rows>(planes, job.length, words);
    }
    // A short codeword comes out repeated.
    if (job.length < 64 * word_block) {
        std::memset(reinterpret_cast<char*>(words) + job.length / 8, 0,
                    8 * word_block - job.length / 8);
    }
    isa::leave();
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
