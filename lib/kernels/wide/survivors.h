// SPDX-License-Identifier: GPL-3.0-or-later
// The fork of a wide list, which sorts nothing. It searches for the metric that L candidates reach,
// and lists those candidates in their parents' order. Of equal metrics, paths go before
// alternatives, and low lanes before high ones.
#pragma once

#include "kernels/wide/mover.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

template <class Soft, class Rows>
class Survivors {
    using Lane = typename Arithmetic<Soft>::Lane;
    using Register = Reg<Lane>;
    static constexpr int lane_bytes = sizeof(Lane);
    static constexpr int lanes_per_column = width / lane_bytes;

public:
    /// A metric that L candidates reach, and that no more than L are below. Row 0 of `candidates`
    /// has the paths' metrics, and row 1 their alternatives'. It lies from `low` to `high`.
    static FASTPOLAR_INLINE Lane find_limit(Rows candidates, int columns, std::uint32_t low,
                                            std::uint32_t high) {
        while (low < high) {
            const auto middle = static_cast<Lane>((low + high) / 2);
            int bytes = 0;
            for (int column = 0; column < columns; ++column) {
                const Register* both = candidates[column];
                bytes += __builtin_popcountll(isa::top_bits(as<Bytes>(both[0] <= middle))) +
                         __builtin_popcountll(isa::top_bits(as<Bytes>(both[1] <= middle)));
            }
            // Floats seldom tie, and would take thirty steps to close in on one value.
            if (std::is_same_v<Soft, float> && bytes == columns * width) {
                return middle;
            }
            low = bytes < columns * width ? middle + 1 : low;
            high = bytes < columns * width ? high : middle;
        }
        return high;
    }

    /// L candidates must reach `limit`. It is lowered a step at a time to what `find_limit` gives.
    // NOLINTNEXTLINE(*-member-init): filled as far as the list goes
    FASTPOLAR_INLINE Survivors(Rows candidates, int columns, Lane& limit) {
        const int lanes = columns * lanes_per_column;
        const int words = (lanes + 63) / 64;
        Masks masks[2];
        Masks* reaching = masks;
        Masks* below = masks + 1;
        compare(candidates, columns, *reaching, [&](Register x) { return x <= limit; });
        int room = 0;
        while ((room = lanes - compare(candidates, columns, *below,
                                       [&](Register x) { return x < limit; })) < 0) {
            std::swap(reaching, below);
            --limit;
        }
        for (int side = 0; side < 2; ++side) {
            for (int word = 0; word < words; ++word) {
                (*below)[word][side] |=
                    take_lowest((*reaching)[word][side] ^ (*below)[word][side], room);
            }
        }
        list(*below, lanes);
    }

    /// Writes where one column's survivors come from, and returns which took an alternative.
    FASTPOLAR_INLINE Register source(int column, Register* origin) const {
        using Codes __attribute__((vector_size(2 * lanes_per_column))) = std::uint16_t;
        Codes codes;
        std::memcpy(&codes, codes_ + column * lanes_per_column, sizeof codes);
        const auto in_all_bytes = [](const Codes& x) {
            return repeat_part<lane_bytes, 1, 0>(as<Bytes>(__builtin_convertvector(x, Register)));
        };
        const Bytes low = in_all_bytes(codes);
        origin[block_row] = as<Register>(in_all_bytes(codes >> 8));
        origin[offset_row] =
            as<Register>((low >> 4) + iota<std::uint8_t>() % std::uint8_t{lane_bytes});
        return as<Register>((low & 1) == 1);
    }

private:
    /// For each 64 lanes, a bit for each path and a bit for each alternative.
    using Masks = std::uint64_t[max_list_size / 64][2];

    /// A survivor's code is its parent's place in a row, in bytes, times 16, plus 1 if it took the
    /// alternative. So the upper byte is the parent's block.
    static constexpr int code_step = 16 * lane_bytes;
    using EightCodes __attribute__((vector_size(16))) = std::uint16_t;

    /// For four lanes, by the four bits of kept paths and then the four of kept alternatives.
    struct CodeTable {
        alignas(16) std::uint16_t codes[256][8] = {};

        constexpr CodeTable() {
            for (int kept = 0; kept < 256; ++kept) {
                for (int candidate = 0, count = 0; candidate < 8; ++candidate) {
                    const int lane = candidate / 2;
                    const int flipped = candidate % 2;
                    if ((kept >> (4 * flipped + lane)) % 2 != 0) {
                        codes[kept][count++] = lane * code_step + flipped;
                    }
                }
            }
        }
    };

    static FASTPOLAR_INLINE std::uint64_t lane_bits(Register mask) {
        if constexpr (lane_bytes == 1) {
            return isa::top_bits(mask);
        } else {
            constexpr int count = block / lane_bytes;
            const Bytes index = tabulate<std::uint8_t>(
                [](int i) { return i % block < count ? i % block * lane_bytes : 0xff; });
            const std::uint64_t bits = isa::top_bits(isa::look_up(as<Bytes>(mask), index));
            static_assert(lanes_per_column <= 2 * count, "only two blocks are joined");
            return (bits | bits >> (block - count)) % (1 << lanes_per_column);
        }
    }

    /// Marks the candidates that pass a test, and counts them.
    template <class Test>
    static FASTPOLAR_INLINE int compare(Rows candidates, int columns, Masks& masks, Test test) {
        constexpr int columns_per_word = 64 / lanes_per_column;
        const int count = lane_bytes == 1 ? columns_per_word : least(columns, columns_per_word);
        int passed = 0;
        int word = 0;
        do {
            std::uint64_t paths = 0;
            std::uint64_t alternatives = 0;
#pragma GCC unroll 4
            for (int i = 0; i < count; ++i) {
                const Register* both = candidates[word * columns_per_word + i];
                paths |= lane_bits(as<Register>(test(both[0]))) << (i * lanes_per_column);
                alternatives |= lane_bits(as<Register>(test(both[1]))) << (i * lanes_per_column);
            }
            masks[word][0] = paths;
            masks[word][1] = alternatives;
            passed += __builtin_popcountll(paths) + __builtin_popcountll(alternatives);
        } while (++word * columns_per_word < columns);
        return passed;
    }

    /// As many of the lowest set bits as there is room for.
    static FASTPOLAR_INLINE std::uint64_t take_lowest(std::uint64_t bits, int& room) {
        const int count = least(room, __builtin_popcountll(bits));
        room -= count;
#ifdef __BMI2__
        return _pdep_u64(_bzhi_u64(~std::uint64_t{0}, count), bits);
#else
        std::uint64_t rest = bits;
        for (int i = 0; i < count; ++i) {
            rest &= rest - 1;
        }
        return bits ^ rest;
#endif
    }

    FASTPOLAR_INLINE void list(const Masks& survivors, int lanes) {
        static constexpr CodeTable table;
        constexpr std::uint64_t low_halves = 0x0f0f0f0f0f0f0f0f;
        std::uint16_t* next = codes_;
        EightCodes first_lane = {};
        const auto list_four = [&](std::uint8_t kept) FASTPOLAR_INLINE_LAMBDA {
            const EightCodes codes =
                *reinterpret_cast<const EightCodes*>(table.codes[kept]) + first_lane;
            std::memcpy(next, &codes, sizeof codes);
            next += __builtin_popcount(kept);
            first_lane += std::uint16_t{4 * code_step};
        };
        for (int word = 0; word * 64 < lanes; ++word) {
            const auto [paths, alternatives] = survivors[word];
            std::uint64_t even = (paths & low_halves) | (alternatives & low_halves) << 4;
            std::uint64_t odd = (paths >> 4 & low_halves) | (alternatives & ~low_halves);
            const int steps = lane_bytes == 1 ? 8 : least(8, lanes / 8);
#pragma GCC unroll 8
            for (int i = 0; i < steps; ++i) {
                list_four(even);
                list_four(odd);
                even >>= 8;
                odd >>= 8;
            }
        }
    }

    alignas(alignment) std::uint16_t codes_[max_list_size + 8];
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
