// SPDX-License-Identifier: GPL-3.0-or-later
// The register type of the instruction set that this file is being compiled for. The build names
// the set in FASTPOLAR_TARGET, which is also the namespace that keeps its code from the others'.
#pragma once

#include "kernels/backend.h"

#include <cstring>
#include <type_traits>
#include <utility>

#define FASTPOLAR_INLINE inline __attribute__((always_inline))
#define FASTPOLAR_INLINE_LAMBDA __attribute__((always_inline))
#define FASTPOLAR_OUTLINE __attribute__((noinline, flatten))

#define FASTPOLAR_QUOTE(name) #name
#define FASTPOLAR_NAME_OF(macro) FASTPOLAR_QUOTE(macro)

namespace fastpolar::kernels::FASTPOLAR_TARGET {

constexpr const char* target_name = FASTPOLAR_NAME_OF(FASTPOLAR_TARGET);

constexpr int width = FASTPOLAR_WIDTH;
/// Byte shuffles and interleaves work within blocks of this many bytes.
constexpr int block = 16;

template <class T>
struct RegisterOf {
    using Type __attribute__((vector_size(width))) = T;
};
template <class T>
using Reg = typename RegisterOf<T>::Type;
using Bytes = Reg<std::uint8_t>;

template <class To, class From>
FASTPOLAR_INLINE To as(From x) {
    return reinterpret_cast<To>(x);
}

template <class T>
FASTPOLAR_INLINE Reg<T> splat(T x) {
    return x - Reg<T>{};
}

template <class T>
FASTPOLAR_INLINE Reg<T> load(const void* from) {
    Reg<T> x;
    std::memcpy(&x, from, width);
    return x;
}

constexpr int least(int a, int b) { return a < b ? a : b; }
constexpr int most(int a, int b) { return a > b ? a : b; }

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
