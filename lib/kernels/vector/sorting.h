// SPDX-License-Identifier: GPL-3.0-or-later
// A bitonic sorting network over a pack. `Order::offset(rank)` says at which byte of the pack each
// rank ends up, and must permute the bits of the rank.
#pragma once

#include "kernels/vector/pack.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// Calls step(0) to step(Count - 1), unrolled so that a network's values stay in registers.
template <int Count, class Step>
FASTPOLAR_INLINE void for_each_step(Step step) {
#pragma GCC unroll 16
    for (int i = 0; i < Count; ++i) {
        step(i);
    }
}

/// Compares the elements `Mask` bytes apart by XOR. The one whose offset lacks the bit `Upper`
/// gets the lesser of the two.
template <int Mask, int Upper, class AnyPack>
FASTPOLAR_INLINE void compare_and_exchange(AnyPack& keys) {
    constexpr int inner = Mask % width;
    constexpr int outer = Mask / width;
    if constexpr (outer == 0) {
        for_each_step<AnyPack::regs>([&](int r) {
            const auto x = keys.reg[r];
            const auto y = exchange<inner>(x);
            keys.reg[r] = alternate<Upper>(Min{}(x, y), Max{}(x, y));
        });
    } else {
        constexpr int stride = Upper >= width ? Upper / width : outer & -outer;
        for_each_step<AnyPack::regs / 2>([&](int pair) {
            const int r = pair + (pair & -stride);
            const auto partner = exchange<inner>(keys.reg[r ^ outer]);
            const auto low = Min{}(keys.reg[r], partner);
            const auto high = Max{}(keys.reg[r], partner);
            if constexpr (Upper >= width) {
                keys.reg[r] = low;
                keys.reg[r ^ outer] = exchange<inner>(high);
            } else {
                keys.reg[r] = alternate<Upper>(low, high);
                keys.reg[r ^ outer] = exchange<inner>(alternate<Upper>(high, low));
            }
        });
    }
}

/// Sorts each bitonic run of `Count` ranks.
template <int Count, class Order, class AnyPack>
FASTPOLAR_INLINE void merge_bitonic(AnyPack& keys) {
    if constexpr (Count > 1) {
        constexpr int distance = Order::offset(Count / 2);
        compare_and_exchange<distance, distance>(keys);
        merge_bitonic<Count / 2, Order>(keys);
    }
}

/// Sorts `Count` ranks upwards.
template <int Count, class Order, class AnyPack>
FASTPOLAR_INLINE void sort(AnyPack& keys) {
    if constexpr (Count > 1) {
        sort<Count / 2, Order>(keys);
        compare_and_exchange<Order::offset(Count - 1), Order::offset(Count / 2)>(keys);
        merge_bitonic<Count / 2, Order>(keys);
    }
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
