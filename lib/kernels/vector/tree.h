// SPDX-License-Identifier: GPL-3.0-or-later
// The inner nodes of the decoder tree: f, g and combine, for Fast-SSC and lists alike.
//
// Small nodes pass their values by value, so that they stay in registers once inlined. The soft
// values of a large node of c chunks lie at chunks [c, 2c) of the scratch, and large nodes' hard
// decisions form a stack that ends up as the codeword.
#pragma once

#include "kernels/vector/permutation.h"
#include "kernels/vector/shared.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// The decision of a frozen left child: all zeros, and no lane moved.
struct Frozen {};

struct Nothing {};

template <class Shape, bool IsList>
class Tree {
public:
    using Chunk = typename Shape::Chunk;
    using Math = typename Shape::Math;
    using Soft = typename Shape::Soft;
    using Register = typename Shape::Register;
    using Origin = std::conditional_t<IsList, Chunk, Nothing>;
    using Mover = std::conditional_t<IsList, Permutation<Shape>, NoPermutation>;

    /// Four registers leave room, among sixteen, for the node's children and a permutation.
    static constexpr bool is_held(int size) { return Shape::chunks(size) * Shape::regs <= 4; }
    /// Chunks of hard decisions.
    static constexpr int groups(int size) { return most(1, Shape::chunks(size) / 8); }
    static constexpr int group_size(int size) { return size / groups(size); }
    static constexpr bool is_shared(int size) {
        return IsList && groups(size) > 1 && size * Shape::frames * Shape::lane_bytes >= width;
    }

    template <int Size>
    struct Held {
        Chunk chunks[Shape::chunks(Size)];
    };
    struct Stored {
        Chunk* chunks;
    };
    template <int Size>
    using Values = std::conditional_t<is_held(Size), Held<Size>, Stored>;

    /// Until the first fork all paths see the same values, which are kept once.
    struct Shared {
        Soft* values;
    };

    template <int Size>
    struct Decision {
        std::conditional_t<groups(Size) == 1, Chunk, Nothing> bits; ///< Otherwise on the stack.
        Origin origin; ///< The lane in which each path entered the node.
    };

    FASTPOLAR_INLINE explicit Tree(const Job& job)
        : soft_(static_cast<Chunk*>(job.soft)), top_(static_cast<Chunk*>(job.bits)) {}

    template <int Size>
    FASTPOLAR_INLINE Values<Size / 2> f(const Values<Size>& in) {
        return pairwise<Size, Math::f>(in);
    }

    template <int Size>
    FASTPOLAR_INLINE auto f(Shared in) {
        return pairwise<Size, Math::f>(in);
    }

    template <int Size, class In>
    FASTPOLAR_INLINE auto g(const In& in, Frozen /*left*/) {
        return pairwise<Size, Math::sum>(in);
    }

    template <int Size>
    FASTPOLAR_INLINE Values<Size / 2> g(const Values<Size>& in, const Decision<Size / 2>& left) {
        constexpr int half = Shape::chunks(Size) / 2;
        auto out = allocate<Size / 2>();
        if constexpr (groups(Size / 2) > 1) {
            g_stored(in.chunks, half, left.origin);
        } else if constexpr (half == 0) {
            const Mover move(left.origin);
            out.chunks[0] =
                g_chunk(move(half_of<Size, 0>(in)), move(half_of<Size, 1>(in)), left.bits);
        } else {
            const Mover move(left.origin);
            const auto read = [&](int i) {
                return is_held(Size) ? move(in.chunks[i]) : move.from_memory(in.chunks[i]);
            };
            g_group<half>(
                [&](int i, const Chunk& bits) { return g_chunk(read(i), read(half + i), bits); }, 0,
                left.bits, out.chunks);
        }
        return out;
    }

    template <int Size>
    FASTPOLAR_INLINE Values<Size / 2> g(Shared in, const Decision<Size / 2>& left) {
        if constexpr (groups(Size / 2) > 1 && is_shared(Size / 2)) {
            g_shared(in.values, Shape::chunks(Size / 2));
            return allocate<Size / 2>();
        } else if constexpr (groups(Size / 2) > 1) {
            g_stored(own<Size>(in).chunks, Shape::chunks(Size / 2), left.origin);
            return allocate<Size / 2>();
        } else {
            return g<Size>(own<Size>(in), left);
        }
    }

    template <int Size>
    FASTPOLAR_INLINE Decision<Size> combine(const Decision<Size / 2>& left,
                                            const Decision<Size / 2>& right) {
        if constexpr (groups(Size) > 2) {
            return {{}, combine_stored(groups(Size / 2), left.origin, right.origin)};
        } else {
            const Mover move(right.origin);
            if constexpr (groups(Size) == 2) {
                top_[0] = move(left.bits) ^ right.bits;
                top_[1] = right.bits;
                top_ += 2;
                return {{}, move(left.origin)};
            } else {
                return {right.bits ^ (move(left.bits) & filled<Chunk>(left_half<Size>())),
                        move(left.origin)};
            }
        }
    }

    template <int Size>
    FASTPOLAR_INLINE Decision<Size> combine(Frozen /*left*/, const Decision<Size / 2>& right) {
        if constexpr (groups(Size) > 2) {
            std::memcpy(top_, top_ - groups(Size / 2), groups(Size / 2) * sizeof(Chunk));
            top_ += groups(Size / 2);
            return {{}, right.origin};
        } else {
            return uniform<Size>(right.bits, right.origin);
        }
    }

    /// Changes the signs of a node's values where `bits` are set.
    template <int Size>
    FASTPOLAR_INLINE Values<Size> flipped(const Values<Size>& in, const Chunk& bits) {
        auto out = allocate<Size>();
        const auto result = [&](int i, const Chunk& set) FASTPOLAR_INLINE_LAMBDA {
            return each(Math::negate_where, in.chunks[i], set);
        };
        g_group<Shape::chunks(Size)>(result, 0, bits, out.chunks);
        return out;
    }

    /// Leaves the root's decision where `Engine::codeword` looks for it.
    template <int Size>
    FASTPOLAR_INLINE void keep(const Decision<Size>& root) {
        if constexpr (groups(Size) == 1) {
            *top_ = root.bits;
        }
    }

protected:
    template <int Size>
    FASTPOLAR_INLINE Values<Size> allocate() {
        if constexpr (is_held(Size)) {
            return {};
        } else {
            return {soft_ + Shape::chunks(Size)};
        }
    }

    /// Gives each lane its own copy of shared values.
    template <int Size>
    FASTPOLAR_INLINE Values<Size> own(Shared in) {
        auto out = allocate<Size>();
        for (int i = 0; i < Shape::chunks(Size); ++i) {
            out.chunks[i] = Shape::spread(in.values + i * shared_per_chunk);
        }
        return out;
    }

    template <int Size>
    static FASTPOLAR_INLINE const Values<Size>& own(const Values<Size>& in) {
        return in;
    }

    template <int Size>
    static FASTPOLAR_INLINE Shared frame_of(const Job& job) {
        return {static_cast<Soft*>(job.frame) + most(Size, 64) * Shape::frames};
    }

    template <int Size>
    FASTPOLAR_INLINE auto share_if_large(Shared in) {
        if constexpr (is_shared(Size)) {
            return in;
        } else {
            return own<Size>(in);
        }
    }

    /// The decision that has the same bits in every group.
    template <int Size>
    FASTPOLAR_INLINE Decision<Size> uniform(const Chunk& bits, const Origin& origin) {
        if constexpr (groups(Size) == 1) {
            return {bits, origin};
        } else {
            for (int i = 0; i < groups(Size); ++i) {
                top_[i] = bits;
            }
            top_ += groups(Size);
            return {{}, origin};
        }
    }

    /// Room on the stack for a leaf's hard decisions.
    FASTPOLAR_INLINE Chunk* push(int count) {
        top_ += count;
        return top_ - count;
    }

private:
    static constexpr int shared_per_chunk = Shape::rows_per_chunk * Shape::frames;

    using Function = Register (*)(Register, Register);

    /// Set at the bits of a decision that belong to the left child.
    template <int Size>
    static FASTPOLAR_INLINE Register left_half() {
        constexpr int planes = Shape::chunks(Size);
        if constexpr (planes == 1) {
            return as<Register>(Shape::template row_numbers<Size>() < Size / 2);
        } else {
            return Shape::all_bytes(plane_mask(0, planes) * ((1 << planes / 2) - 1));
        }
    }

    template <int Size, int Half>
    static FASTPOLAR_INLINE Chunk half_of(const Held<Size>& in) {
        return {
            {repeat_part<Shape::period(Size), Shape::period(Size) / 2, Half>(in.chunks[0].reg[0])}};
    }

    template <int Size, Function Apply>
    FASTPOLAR_INLINE Values<Size / 2> pairwise(const Values<Size>& in) {
        constexpr int half = Shape::chunks(Size) / 2;
        auto out = allocate<Size / 2>();
        if constexpr (half == 0) {
            const Register x = in.chunks[0].reg[0];
            out.chunks[0] = {{Apply(x, exchange<Shape::period(Size) / 2>(x))}};
        } else if constexpr (half * Shape::regs <= 8) {
#pragma GCC unroll 8
            for (int i = 0; i < half; ++i) {
                out.chunks[i] = each(Apply, in.chunks[i], in.chunks[half + i]);
            }
        } else {
            pairwise_stored<Apply>(in.chunks->reg, half * Shape::regs, out.chunks->reg);
        }
        return out;
    }

    template <int Size, Function Apply>
    FASTPOLAR_INLINE auto pairwise(Shared in) {
        constexpr int half = Size / 2 * Shape::frames * Shape::lane_bytes / width;
        if constexpr (half == 0) {
            return pairwise<Size, Apply>(own<Size>(in));
        } else {
            const Shared out = {in.values - Size / 2 * Shape::frames};
            pairwise_stored<Apply>(reinterpret_cast<const Register*>(in.values), half,
                                   reinterpret_cast<Register*>(out.values));
            return share_if_large<Size / 2>(out);
        }
    }

    template <Function Apply>
    static FASTPOLAR_OUTLINE void pairwise_stored(const Register* in, std::ptrdiff_t half,
                                                  Register* out) {
#pragma GCC unroll 4
        for (std::ptrdiff_t i = 0; i < half; ++i) {
            out[i] = Apply(in[i], in[half + i]);
        }
    }

    /// Takes the top plane of `bits`.
    static FASTPOLAR_INLINE Chunk g_chunk(const Chunk& a, const Chunk& b, const Chunk& bits) {
        return each([](Register x, Register y,
                       Register set) { return Math::sum(y, Math::negate_where(x, set)); },
                    a, b, bits);
    }

    /// g for the chunks, from `first` on, that one chunk of hard decisions covers.
    template <int Planes, class Result>
    static FASTPOLAR_INLINE void g_group(Result result, std::ptrdiff_t first, Chunk bits,
                                         Chunk* out) {
        const auto step = [&](std::ptrdiff_t i) FASTPOLAR_INLINE_LAMBDA {
            out[i] = result(i, bits);
            bits = each([](Register planes) { return planes + planes; }, bits);
        };
        if constexpr (Shape::regs == 1) {
#pragma GCC unroll 8
            for (int p = Planes - 1; p >= 0; --p) {
                step(first + p);
            }
        } else {
            for (int p = Planes - 1; p >= 0; --p) {
                step(first + p);
            }
        }
    }

    // Backwards, so that the f which follows starts on rows that are still in the L1 cache.
    template <class Result>
    FASTPOLAR_INLINE void g_groups(Result result, std::ptrdiff_t half) {
        const Chunk* bits = top_;
        Chunk* out = soft_ + half;
        for (std::ptrdiff_t first = half - 8; first >= 0; first -= 8) {
            g_group<8>(result, first, *--bits, out);
        }
    }

    FASTPOLAR_OUTLINE void g_stored(const Chunk* in, std::ptrdiff_t half, const Origin origin) {
        const Mover move(origin);
        const auto result = [&](std::ptrdiff_t i, const Chunk& bits) FASTPOLAR_INLINE_LAMBDA {
            return g_chunk(move.from_memory(in[i]), move.from_memory(in[half + i]), bits);
        };
        g_groups(result, half);
    }

    FASTPOLAR_OUTLINE void g_shared(Soft* in, std::ptrdiff_t half) {
        const std::ptrdiff_t count = half * shared_per_chunk;
        write_both_results<Math>(reinterpret_cast<Register*>(in),
                                 count * Shape::lane_bytes / width);
        const auto result = [&](std::ptrdiff_t i, const Chunk& bits) FASTPOLAR_INLINE_LAMBDA {
            const Soft* at = in + i * shared_per_chunk;
            return each(pick_result<Register>, Shape::spread(at - 2 * count),
                        Shape::spread(at - count), bits);
        };
        g_groups(result, half);
    }

    FASTPOLAR_INLINE Origin combine_stored(std::ptrdiff_t half, const Origin& left_origin,
                                           const Origin& right_origin) {
        const Mover move(right_origin);
        Chunk* left = top_ - 2 * half;
        for (std::ptrdiff_t i = 0; i < half; ++i) {
            left[i] = move.from_memory(left[i]) ^ left[half + i];
        }
        return move(left_origin);
    }

    Chunk* soft_;
    Chunk* top_;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
