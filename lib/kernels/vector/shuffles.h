// SPDX-License-Identifier: GPL-3.0-or-later
// Constants and fixed shuffles of one register. The compiler picks the instructions.
// Distances and periods are in bytes, and are powers of two unless called a mask.
#pragma once

#include "kernels/vector/target.h"

#if FASTPOLAR_WIDTH == 64
#include "kernels/isa/avx512.h"
#elif FASTPOLAR_WIDTH == 32
#include "kernels/isa/avx2.h"
#elif defined(__aarch64__)
#include "kernels/isa/neon.h"
#else
#include "kernels/isa/sse4.h"
#endif

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class T>
using Indices = std::make_integer_sequence<int, width / sizeof(T)>;

template <class T, class Rule, int... I>
FASTPOLAR_INLINE Reg<T> tabulate(Rule rule, std::integer_sequence<int, I...> /*indices*/) {
    return Reg<T>{static_cast<T>(rule(I))...};
}

/// The register whose element i is rule(i).
template <class T, class Rule>
FASTPOLAR_INLINE Reg<T> tabulate(Rule rule) {
    return tabulate<T>(rule, Indices<T>{});
}

template <class T>
FASTPOLAR_INLINE Reg<T> iota() {
    return tabulate<T>([](int i) { return i; });
}

template <class T, class Rule, int... I>
FASTPOLAR_INLINE Reg<T> shuffle(Reg<T> a, Reg<T> b, std::integer_sequence<int, I...> /*indices*/) {
    constexpr int size = sizeof(T);
#ifdef __clang__
    return __builtin_shufflevector(a, b, Rule::source(I * size) / size...);
#else
    return __builtin_shuffle(a, b, Reg<T>{Rule::source(I * size) / size...});
#endif
}

/// Byte i of the result is byte Rule::source(i) of a followed by b. Runs of `Grain` bytes move
/// together; telling the compiler so gets the cheaper instructions.
template <int Grain, class Rule, class Register>
FASTPOLAR_INLINE Register shuffle(Register a, Register b) {
    using T = std::conditional_t<Grain == 1, std::uint8_t,
                                 std::conditional_t<Grain == 2, std::uint16_t, std::uint32_t>>;
    return as<Register>(shuffle<T, Rule>(as<Reg<T>>(a), as<Reg<T>>(b), Indices<T>{}));
}

template <int Clear, int Flip>
struct Rewire {
    static constexpr int source(int i) { return (i & ~Clear) ^ Flip; }
};

/// Exchanges byte i with byte i ^ Mask.
template <int Mask, class Register>
FASTPOLAR_INLINE Register exchange(Register x) {
    constexpr int inner = Mask % block;
    if constexpr (Mask >= block) {
        x = shuffle<block, Rewire<0, Mask - inner>>(x, x);
    }
    if constexpr (inner != 0) {
        x = shuffle<(inner & -inner), Rewire<0, inner>>(x, x);
    }
    return x;
}

/// Fills each `Period` bytes with copies of their part number `Part`, of `Size` bytes.
template <int Period, int Size, int Part, class Register>
FASTPOLAR_INLINE Register repeat_part(Register x) {
    return shuffle<Size, Rewire<Period - Size, Part * Size>>(x, x);
}

template <int Distance>
struct Alternate {
    static constexpr int source(int i) { return (i & Distance) != 0 ? width + i : i; }
};

/// `Distance` bytes of a, then as many of b, and so on, each staying in its place.
template <int Distance, class Register>
FASTPOLAR_INLINE Register alternate(Register a, Register b) {
    return shuffle<Distance, Alternate<Distance>>(a, b);
}

/// `Count` bytes from memory, at least a block and at most two, repeated to fill a register.
template <int Count>
FASTPOLAR_INLINE Bytes load_repeated(const void* from) {
    if constexpr (Count >= width) {
        return load<std::uint8_t>(from);
    } else {
        const char* second = static_cast<const char*>(from) + Count - block;
        return alternate<block>(isa::load_block(from), isa::load_block(second));
    }
}

template <int Size, int Half>
struct Interleave {
    static constexpr int source(int i) {
        const int element = i % block / Size;
        return element % 2 * width + i / block * block + Half * block / 2 + element / 2 * Size +
               i % Size;
    }
};

/// Interleaves the `Size`-byte elements in one half of each block of a and b.
template <int Size, int Half, class Register>
FASTPOLAR_INLINE Register interleave(Register a, Register b) {
    return shuffle<Size, Interleave<Size, Half>>(a, b);
}

template <int Size, int Odd>
struct EveryOther {
    static constexpr int source(int i) {
        const int at = i % block / Size * 2 * Size + Odd * Size + i % Size;
        return at / block * width + i / block * block + at % block;
    }
};

/// Undoes `interleave`: from its two halves, gives back a, or b if `Odd`.
template <int Size, int Odd, class Register>
FASTPOLAR_INLINE Register deinterleave(Register low, Register high) {
    if constexpr (Size == 1) {
        const auto byte = [](Register x) {
            const auto words = as<Reg<std::uint16_t>>(x);
            return as<Bytes>(Odd != 0 ? words >> 8 : words & 0xff);
        };
        return as<Register>(isa::narrow(byte(low), byte(high)));
    } else {
        return shuffle<Size, EveryOther<Size, Odd>>(low, high);
    }
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
