// SPDX-License-Identifier: GPL-3.0-or-later
// Several registers used as one long vector of unsigned elements.
#pragma once

#include "kernels/vector/shuffles.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class T, int Regs>
struct Pack {
    using Element = T;
    static constexpr int regs = Regs;
    Reg<T> reg[Regs];
};

/// The pack whose register r is rule(r).
template <class AnyPack, class Rule>
FASTPOLAR_INLINE AnyPack build(Rule rule) {
    if constexpr (AnyPack::regs == 1) {
        return AnyPack{{as<Reg<typename AnyPack::Element>>(rule(0))}};
    } else {
        AnyPack out;
#pragma GCC unroll 4
        for (int r = 0; r < AnyPack::regs; ++r) {
            out.reg[r] = as<Reg<typename AnyPack::Element>>(rule(r));
        }
        return out;
    }
}

template <class AnyPack>
FASTPOLAR_INLINE AnyPack filled(Reg<typename AnyPack::Element> x) {
    return build<AnyPack>([&](int) { return x; });
}

/// Applies a function of registers to packs.
template <class Function, class AnyPack, class... Others>
FASTPOLAR_INLINE AnyPack each(Function function, const AnyPack& first, const Others&... others) {
    return build<AnyPack>([&](int r) { return function(first.reg[r], others.reg[r]...); });
}

struct Min {
    template <class Register>
    FASTPOLAR_INLINE Register operator()(Register a, Register b) const {
        return a < b ? a : b;
    }
};

struct Max {
    template <class Register>
    FASTPOLAR_INLINE Register operator()(Register a, Register b) const {
        return a > b ? a : b;
    }
};

struct Xor {
    template <class Register>
    FASTPOLAR_INLINE Register operator()(Register a, Register b) const {
        return a ^ b;
    }
};

template <class T, int Regs>
FASTPOLAR_INLINE Pack<T, Regs> operator^(const Pack<T, Regs>& a, const Pack<T, Regs>& b) {
    return each(Xor{}, a, b);
}

template <class T, int Regs>
FASTPOLAR_INLINE Pack<T, Regs> operator&(const Pack<T, Regs>& a, const Pack<T, Regs>& b) {
    return each([](auto x, auto y) { return x & y; }, a, b);
}

template <class T, int Regs>
FASTPOLAR_INLINE Pack<T, Regs> less(const Pack<T, Regs>& a, const Pack<T, Regs>& b) {
    return each([](auto x, auto y) { return x < y; }, a, b);
}

/// Folds a pack's registers into one.
template <class Function, class T, int Regs>
FASTPOLAR_INLINE Reg<T> fold_registers(Function function, const Pack<T, Regs>& x) {
    Reg<T> out = x.reg[0];
#pragma GCC unroll 4
    for (int r = 1; r < Regs; ++r) {
        out = function(out, x.reg[r]);
    }
    return out;
}

/// Folds the elements that lie `From`, 2 `From`, ... up to but not `To` bytes apart, the farthest
/// first, and leaves the result in all of them.
template <int From, int To, class Function, class Register>
FASTPOLAR_INLINE Register fold_within(Function function, Register x) {
    if constexpr (From < To) {
        return fold_within<From, To / 2>(function, function(x, exchange<To / 2>(x)));
    } else {
        return x;
    }
}

template <class T, int Regs>
FASTPOLAR_INLINE bool any(const Pack<T, Regs>& mask) {
    return isa::any(as<Bytes>(fold_registers([](auto a, auto b) { return a | b; }, mask)));
}

template <class T, int Regs>
FASTPOLAR_INLINE bool all(const Pack<T, Regs>& mask) {
    return isa::all(as<Bytes>(fold_registers([](auto a, auto b) { return a & b; }, mask)));
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
