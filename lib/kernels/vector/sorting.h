// A bitonic sorting network over a pack. `Order::offset(rank)` says at which byte of the pack each
// rank ends up, and must permute the bits of the rank.
#pragma once

#include "kernels/vector/pack.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// Compares the elements `Mask` bytes apart by XOR. The one whose offset lacks the bit `Upper`
/// gets `First` of the two, and its partner `Second`.
template <int Mask, int Upper, class First, class Second, class P>
FASTPOLAR_INLINE void compare_and_exchange(P& keys) {
    constexpr int inner = Mask % width;
    constexpr int outer = Mask / width;
    if constexpr (outer == 0) {
        keys = each(
            [](auto x) {
                const auto y = exchange<inner>(x);
                return alternate<Upper>(First{}(x, y), Second{}(x, y));
            },
            keys);
    } else {
        constexpr int stride = Upper >= width ? Upper / width : outer & -outer;
#pragma GCC unroll 4
        for (int pair = 0; pair < P::regs / 2; ++pair) {
            const int r = pair + (pair & -stride);
            const auto partner = exchange<inner>(keys.reg[r ^ outer]);
            const auto first = First{}(keys.reg[r], partner);
            const auto second = Second{}(keys.reg[r], partner);
            if constexpr (Upper >= width) {
                keys.reg[r] = first;
                keys.reg[r ^ outer] = exchange<inner>(second);
            } else {
                keys.reg[r] = alternate<Upper>(first, second);
                keys.reg[r ^ outer] = exchange<inner>(alternate<Upper>(second, first));
            }
        }
    }
}

/// Sorts each bitonic run of `Count` ranks.
template <int Count, class Order, class First, class Second, class P>
FASTPOLAR_INLINE void merge_bitonic(P& keys) {
    if constexpr (Count > 1) {
        constexpr int distance = Order::offset(Count / 2);
        compare_and_exchange<distance, distance, First, Second>(keys);
        merge_bitonic<Count / 2, Order, First, Second>(keys);
    }
}

/// Sorts `Count` ranks: upwards with Min and Max, downwards with Max and Min.
template <int Count, class Order, class First, class Second, class P>
FASTPOLAR_INLINE void sort(P& keys) {
    if constexpr (Count > 1) {
        sort<Count / 2, Order, First, Second>(keys);
        compare_and_exchange<Order::offset(Count - 1), Order::offset(Count / 2), First, Second>(
            keys);
        merge_bitonic<Count / 2, Order, First, Second>(keys);
    }
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
