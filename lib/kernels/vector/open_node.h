// SPDX-License-Identifier: GPL-3.0-or-later
// Reads the soft values of a rate-1 or parity node: hard decisions, parity, and the weakest
// positions of each lane, one after another.
#pragma once

#include "kernels/vector/keys.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// `Size` is the node's, or that of one chunk of hard decisions if the node has `groups` of them.
template <class Shape, int Size>
class OpenNode {
    using Chunk = typename Shape::Chunk;
    using Math = typename Shape::Math;
    using Lane = typename Shape::Lane;
    using Register = typename Shape::Register;
    static constexpr int planes = Shape::chunks(Size);

public:
    using NodeKeys = Keys<Shape, Shape::period(Size)>;
    using Weak = typename NodeKeys::Type; ///< A magnitude above its position, for each lane.

    FASTPOLAR_INLINE OpenNode(const Chunk* values, int groups) : values_(values), groups_(groups) {}

    FASTPOLAR_INLINE int groups() const { return groups_; }
    FASTPOLAR_INLINE int size() const { return groups_ * Size; }

    FASTPOLAR_INLINE Chunk hard_decisions(int group) const {
        return build<Chunk>([&](int r) {
            Register bits = {};
#pragma GCC unroll 8
            for (int p = 0; p < planes; ++p) {
                const Register set = Math::is_negative(values_[group * planes + p].reg[r]);
                bits = planes == 8 ? as<Register>(isa::shift_in(as<Bytes>(bits), as<Bytes>(set)))
                                   : bits | (set & Shape::all_bytes(plane_mask(p, planes)));
            }
            return bits;
        });
    }

    struct Survey {
        Chunk weakest;        ///< The least magnitude.
        Chunk second_weakest; ///< Under a parity check only, as is `is_odd`.
        Chunk is_odd;
    };

    /// Writes all hard decisions, and finds what a first fork needs, which is no position.
    template <bool Parity>
    FASTPOLAR_INLINE Survey survey(Chunk* bits) const {
        Survey found = {filled<Chunk>(~Register{}), filled<Chunk>(~Register{}), {}};
        for (int group = 0; group < groups_; ++group) {
            bits[group] = hard_decisions(group);
#pragma GCC unroll 8
            for (int p = 0; p < planes; ++p) {
                const Chunk& values = values_[group * planes + p];
                const Chunk magnitudes = each(Math::magnitude, values);
                if constexpr (Parity) {
                    found.second_weakest =
                        each(Min{}, found.second_weakest, each(Max{}, found.weakest, magnitudes));
                    found.is_odd = found.is_odd ^ values;
                }
                found.weakest = each(Min{}, found.weakest, magnitudes);
            }
        }
        found.is_odd =
            each(Math::is_negative, Shape::template fold_rows<Size>(Xor{}, found.is_odd));
        return folded<Parity>(found);
    }

    /// Set in the lanes whose hard decisions have odd weight.
    FASTPOLAR_INLINE Chunk is_odd() const {
        return each(Math::is_negative, fold(Xor{}, Register{}, [](Register x) { return x; }));
    }

    FASTPOLAR_INLINE Chunk least_magnitude() const {
        return fold(Min{}, ~Register{}, Math::magnitude);
    }

    FASTPOLAR_INLINE Weak weakest() const { return least_key_from(Weak{}); }

    FASTPOLAR_INLINE Weak weakest_after(const Weak& previous) const {
        return least_key_from(each([](auto key) { return key + 1; }, previous));
    }

    /// Hard decisions that are set at one position of each lane.
    static FASTPOLAR_INLINE Chunk mark(const Chunk& positions, int group) {
        constexpr auto plane_bits = static_cast<Lane>((planes - 1) * Shape::rows_per_chunk);
        const Register here = Shape::template row_numbers<Size>() + static_cast<Lane>(group * Size);
        return each(
            [&](Register position) {
                const auto hit = as<Register>((position & static_cast<Lane>(~plane_bits)) == here);
                if constexpr (planes == 1) {
                    return hit;
                } else {
                    const Bytes masks = tabulate<std::uint8_t>(
                        [](int i) { return plane_mask(i % planes, planes); });
                    constexpr auto to_all_bytes = static_cast<Lane>(0x01010101);
                    const Register plane =
                        (position & plane_bits) / Shape::rows_per_chunk * to_all_bytes;
                    return hit & as<Register>(isa::look_up(masks, as<Bytes>(plane)));
                }
            },
            positions);
    }

private:
    /// Joins the magnitudes that the rows of a chunk have found.
    template <bool Parity, int Distance = Shape::period(Size) / 2>
    static FASTPOLAR_INLINE Survey folded(Survey x) {
        if constexpr (Distance >= Shape::row_bytes) {
            const auto across = [](const Chunk& y) {
                return each(exchange<Distance, Register>, y);
            };
            if constexpr (Parity) {
                x.second_weakest = each(Min{}, each(Max{}, x.weakest, across(x.weakest)),
                                        each(Min{}, x.second_weakest, across(x.second_weakest)));
            }
            x.weakest = each(Min{}, x.weakest, across(x.weakest));
            return folded<Parity, Distance / 2>(x);
        } else {
            return x;
        }
    }

    template <class Function, class Read>
    FASTPOLAR_INLINE Chunk fold(Function function, Register start, Read read) const {
        return Shape::template fold_rows<Size>(
            function, build<Chunk>([&](int r) {
                Register out = start;
                for (int group = 0; group < groups_; ++group) {
#pragma GCC unroll 8
                    for (int p = 0; p < planes; ++p) {
                        out = function(out, read(values_[group * planes + p].reg[r]));
                    }
                }
                return out;
            }));
    }

    // Subtracting the floor makes the keys below it wrap round to the top.
    FASTPOLAR_INLINE Weak least_key_from(const Weak& floor) const {
        using Column =
            Keys<RowShape<typename Shape::Soft, least(Shape::lanes, width / Shape::lane_bytes)>,
                 least(Shape::period(Size), width)>;
        constexpr int halves = NodeKeys::halves;
        Weak out;
        for (int r = 0; r < Shape::regs; ++r) {
            using Part = typename Column::Type;
            const auto base = build<Part>([&](int h) { return floor.reg[r * halves + h]; });
            auto best = filled<Part>(~Reg<typename Part::Element>{});
            Register position = Shape::template row_numbers<Size>();
            for (int group = 0; group < groups_; ++group) {
#pragma GCC unroll 8
                for (int p = 0; p < planes; ++p) {
                    const Register magnitude = Math::magnitude(values_[group * planes + p].reg[r]);
                    best = each([](auto b, auto key, auto low) { return Min{}(b, key - low); },
                                best, Column::join({{magnitude}}, {{position}}), base);
                    position += static_cast<Lane>(Shape::rows_per_chunk);
                }
            }
            best = Column::least_of_rows(best);
#pragma GCC unroll 2
            for (int h = 0; h < halves; ++h) {
                out.reg[r * halves + h] = best.reg[h] + base.reg[h];
            }
        }
        return out;
    }

    const Chunk* values_;
    int groups_;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
