// SPDX-License-Identifier: GPL-3.0-or-later
// The few chunks of a large rate-1 or parity node that hold a bit weak enough to flip. Forks
// search these alone, as if they were a smaller node.
#pragma once

#include "kernels/vector/open_node.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class Shape>
class Shortlist {
    using Chunk = typename Shape::Chunk;
    using Math = typename Shape::Math;
    using Register = typename Shape::Register;
    /// Most nodes have few weak chunks, so the list is padded to fours and not to eights.
    static constexpr int planes = 4;
    static constexpr int max_chunks = Shape::chunks(max_open_node);

public:
    using Node = OpenNode<Shape, planes * Shape::rows_per_chunk>;
    static constexpr int max_groups = most(1, max_chunks / planes);

    /// Moves the chunks that have a magnitude of at most `reach` to the front of `values`.
    FASTPOLAR_INLINE Shortlist(Chunk* values, int chunks, const Chunk& reach) : values_(values) {
        for (int first = 0; first < chunks; first += 64) {
            std::uint64_t strong = ~std::uint64_t{0};
            for (const Chunk* end = values + least(chunks, first + 64); end != values + first;
                 end -= 8) {
#pragma GCC unroll 8
                for (int i = 1; i <= 8; ++i) {
                    strong += strong + all(each(Math::is_stronger, end[-i], reach));
                }
            }
            for (std::uint64_t weak = ~strong; weak != 0; weak &= weak - 1) {
                const int place = first + __builtin_ctzll(weak);
                values[count_] = values[place];
                places_[count_++] = static_cast<std::uint16_t>(place);
            }
        }
        if (count_ < chunks) {
            for (int i = 0; i < planes; ++i) {
                values[least(count_ + i, chunks - 1)] = filled<Chunk>(splat(Math::strongest));
            }
        }
    }

    FASTPOLAR_INLINE Node node() const { return {values_, (count_ + planes - 1) / planes}; }

    /// Toggles the large node's hard decisions where those of `node()` are set.
    FASTPOLAR_INLINE void apply(const Chunk* flips, Chunk* bits) const {
        static constexpr std::uint32_t plane_in_all_bytes[] = {0x01010101, 0x02020202, 0x04040404,
                                                               0x08080808, 0x10101010, 0x20202020,
                                                               0x40404040, 0x80808080};
        for (std::size_t i = 0; i < static_cast<std::size_t>(count_); ++i) {
            const auto from = as<Register>(splat(plane_in_all_bytes[i % planes]));
            const auto to = as<Register>(splat(plane_in_all_bytes[places_[i] % 8]));
            Chunk& group = bits[places_[i] / 8];
            group =
                each([&](Register x,
                         Register set) { return x ^ (as<Register>((set & from) == from) & to); },
                     group, flips[i / planes]);
        }
    }

private:
    const Chunk* values_;
    int count_ = 0;
    std::uint16_t places_[max_chunks];
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
