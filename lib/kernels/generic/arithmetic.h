// SPDX-License-Identifier: GPL-3.0-or-later
// The decoder's arithmetic on single values, which defines it for every instruction set.
#pragma once

#include "kernels/backend.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fastpolar::kernels::generic {

template <class Soft>
struct Arithmetic;

/// Soft values stay within ±`Limit`, so that a change of sign is exact. Metrics stop at twice that.
template <class Whole, int Limit>
struct Saturating {
    using Cost = int;
    static constexpr Cost worst_metric = 2 * Limit + 1;

    static bool is_negative(int x) { return x < 0; }
    static Whole sum(int a, int b) { return static_cast<Whole>(std::clamp(a + b, -Limit, Limit)); }
    static Cost add_cost(Cost a, Cost b) { return std::min(a + b, worst_metric); }
};

template <>
struct Arithmetic<std::int8_t> : Saturating<std::int8_t, 127> {};

template <>
struct Arithmetic<std::int16_t> : Saturating<std::int16_t, int16_limit> {};

/// The sign bit decides, also at zero.
template <>
struct Arithmetic<float> {
    using Cost = float;
    static constexpr Cost worst_metric = std::numeric_limits<float>::infinity();

    static bool is_negative(float x) { return std::signbit(x); }
    static float sum(float a, float b) { return a + b; }
    static Cost add_cost(Cost a, Cost b) { return a + b; }
};

template <class T>
T negated_if(bool condition, T x) {
    return condition ? static_cast<T>(-x) : x;
}

/// The min-sum rule for the left child.
template <class Soft>
Soft f(Soft a, Soft b) {
    using Math = Arithmetic<Soft>;
    return negated_if(Math::is_negative(a) != Math::is_negative(b),
                      static_cast<Soft>(std::min(std::abs(a), std::abs(b))));
}

/// The rule for the right child, given the left one's decision.
template <class Soft>
Soft g(Soft a, Soft b, bool bit) {
    return Arithmetic<Soft>::sum(b, negated_if(bit, a));
}

/// What deciding on `bit` adds to a path's metric.
template <class Soft>
typename Arithmetic<Soft>::Cost cost_of(bool bit, Soft x) {
    return Arithmetic<Soft>::is_negative(x) != bit ? std::abs(x) : 0;
}

/// The position of the least magnitude after that at `previous`, or of the least of all if that is
/// -1. Of equal magnitudes the earlier position comes first.
template <class Soft>
int next_weakest(const Soft* values, int size, std::ptrdiff_t stride, int previous) {
    const auto key = [&](int i) { return std::pair(std::abs(values[i * stride]), i); };
    int weakest = -1;
    for (int i = 0; i < size; ++i) {
        if ((previous < 0 || key(previous) < key(i)) && (weakest < 0 || key(i) < key(weakest))) {
            weakest = i;
        }
    }
    return weakest;
}

} // namespace fastpolar::kernels::generic
