// SPDX-License-Identifier: GPL-3.0-or-later
// What each lane has gathered for the check bits that are yet to come. generic/parities.h defines
// it. A word of parities is a chunk, with the same byte throughout each lane.
#pragma once

#include "kernels/vector/tree.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// The tree, with the steps for check bits that are the same with and without a list.
template <class Shape, bool IsList>
class TreeWithParities : public Tree<Shape, IsList> {
    using Base = Tree<Shape, IsList>;
    using Chunk = typename Shape::Chunk;
    using Register = typename Shape::Register;

public:
    template <int Size>
    using Decision = typename Base::template Decision<Size>;

    FASTPOLAR_INLINE explicit TreeWithParities(const Job& job)
        : Base(job), checks_(job.checks), steps_(job.checks.steps) {}

    /// Takes in a node's decision.
    template <int Size>
    FASTPOLAR_INLINE Decision<Size> followed(const Decision<Size>& node) {
        constexpr int groups = Base::groups(Size);
        if constexpr (groups == 1) {
            add<Size>(typename Base::Mover(node.origin), &node.bits, 1);
        } else {
            add_large(node.origin, this->push(0) - groups, groups);
        }
        return node;
    }

    /// The codeword of the checks in a coset node, as hard decisions.
    template <int Size>
    FASTPOLAR_INLINE Chunk coset() {
        constexpr int rows = least(Size, Shape::rows_per_chunk);
        constexpr int repeats = max_coset_node - Shape::chunks(Size);
        Chunk sum = {};
        for (int checks = *steps_++; checks > 0; --checks) {
            const int position = *steps_++;
            Register codeword = Shape::all_bytes(coset_rows[position / rows | repeats]);
            if constexpr (rows > 1) {
                const auto others = static_cast<typename Shape::Lane>(~position);
                codeword &= as<Register>((Shape::template row_numbers<rows>() & others) == 0);
            }
            sum = sum ^ (check_bit() & filled<Chunk>(codeword));
        }
        return sum;
    }

protected:
    /// Each lane's value of the next check bit.
    FASTPOLAR_INLINE Chunk check_bit() {
        const Chunk bit =
            less(Chunk{}, words()[steps_[0]] & filled<Chunk>(Shape::all_bytes(steps_[1])));
        steps_ += 2;
        add<1>(NoPermutation(), &bit, 1);
        return bit;
    }

private:
    FASTPOLAR_INLINE Chunk* words() const { return static_cast<Chunk*>(checks_.parities); }

    /// Fills each row of a chunk with its byte.
    template <int Size>
    static FASTPOLAR_INLINE Chunk rows_of(const std::uint8_t* bytes) {
        constexpr int rows = least(Size, Shape::rows_per_chunk);
        if constexpr (rows == 1) {
            return filled<Chunk>(Shape::all_bytes(*bytes));
        } else if constexpr (rows <= block) {
            const Bytes row =
                tabulate<std::uint8_t>([](int i) { return i / Shape::row_bytes % rows; });
            return {{as<Register>(isa::look_up(isa::load_block(bytes), row))}};
        } else {
            static_assert(rows == width);
            return {{load<std::uint8_t>(bytes)}};
        }
    }

    template <int GroupSize, class Mover>
    FASTPOLAR_INLINE void add(const Mover& move, const Chunk* bits, int groups) {
        const std::uint8_t* steps = steps_;
        for (Chunk *word = words(), *end = word + checks_.words; word != end; ++word) {
            Chunk sum = {};
            for (int group = 0; group < groups; ++group, steps += GroupSize) {
                Chunk planes = bits[group];
#pragma GCC unroll 8
                for (int i = Shape::chunks(GroupSize) - 1; i >= 0; --i) {
                    sum = sum ^ (each(Shape::Math::is_negative, planes) &
                                 rows_of<GroupSize>(steps + i * Shape::rows_per_chunk));
                    planes = each([](Register x) { return x + x; }, planes);
                }
            }
            *word = move(*word) ^ Shape::template fold_rows<GroupSize>(Xor{}, sum);
        }
        steps_ = steps;
    }

    FASTPOLAR_OUTLINE void add_large(const typename Base::Origin origin, const Chunk* bits,
                                     int groups) {
        add<8 * Shape::rows_per_chunk>(typename Base::Mover(origin), bits, groups);
    }

    const Checks& checks_;
    const std::uint8_t* steps_;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
