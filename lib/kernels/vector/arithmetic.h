// SPDX-License-Identifier: GPL-3.0-or-later
// The decoder's arithmetic on one register, for each precision. All keep their values in unsigned
// lanes: magnitudes and metrics are never negative, so they compare as integers even as floats.
#pragma once

#include "kernels/vector/pack.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

template <class Soft>
struct Arithmetic;

/// What both sizes of integer do alike. Soft values stay within ±`Limit`, so that a change of sign
/// is exact, and metrics stop at twice that.
template <class Soft, int Limit>
struct WholeArithmetic {
    using Lane = std::make_unsigned_t<Soft>;
    using Register = Reg<Lane>;
    using Signed = Reg<Soft>;
    static constexpr Lane strongest = Limit;
    static constexpr Lane worst_metric = 2 * Limit + 1;

    static FASTPOLAR_INLINE Register f(Register a, Register b) {
        const auto x = as<Signed>(a);
        const auto y = as<Signed>(b);
        return as<Register>(Max{}(Min{}(x, y), as<Signed>(-as<Register>(Max{}(x, y)))));
    }
    static FASTPOLAR_INLINE Register is_negative(Register x) {
        return as<Register>(as<Signed>(x) < 0);
    }
    static FASTPOLAR_INLINE Register is_stronger(Register x, Register limit) {
        return as<Register>(as<Signed>(Arithmetic<Soft>::magnitude(x)) > as<Signed>(limit));
    }
    static FASTPOLAR_INLINE Register cost_of_one(Register x) {
        return as<Register>(Max{}(as<Signed>(x), Signed{}));
    }
    static FASTPOLAR_INLINE Register cost_of_zero(Register x) { return cost_of_one(x) - x; }
    /// Sums and differences that are known to fit.
    static FASTPOLAR_INLINE Register plus(Register a, Register b) { return a + b; }
    static FASTPOLAR_INLINE Register minus(Register a, Register b) { return a - b; }
};

template <>
struct Arithmetic<std::int8_t> : WholeArithmetic<std::int8_t, 127> {
    using Key = std::uint16_t;

    static FASTPOLAR_INLINE Register sum(Register a, Register b) {
        return as<Register>(Max{}(as<Signed>(isa::add_signed(a, b)), splat<std::int8_t>(-127)));
    }
    static FASTPOLAR_INLINE Register negate_where(Register x, Register bits) {
        return isa::negate_where(x, bits);
    }
    static FASTPOLAR_INLINE Register magnitude(Register x) { return isa::magnitude(x); }
    static FASTPOLAR_INLINE Register add_cost(Register a, Register b) {
        return isa::add_unsigned(a, b);
    }
};

/// For codes that need more range. Its limits leave room for a sum, which then needs no instruction
/// that saturates.
template <>
struct Arithmetic<std::int16_t> : WholeArithmetic<std::int16_t, int16_limit> {
    using Key = std::uint32_t;

    static FASTPOLAR_INLINE Register sum(Register a, Register b) {
        const Signed limit = splat<std::int16_t>(int16_limit);
        return as<Register>(Max{}(Min{}(as<Signed>(a + b), limit), -limit));
    }
    static FASTPOLAR_INLINE Register negate_where(Register x, Register bits) {
        return (x ^ is_negative(bits)) - is_negative(bits);
    }
    static FASTPOLAR_INLINE Register magnitude(Register x) {
        return as<Register>(Max{}(as<Signed>(x), -as<Signed>(x)));
    }
    static FASTPOLAR_INLINE Register add_cost(Register a, Register b) {
        return Min{}(a + b, splat(worst_metric));
    }
};

template <>
struct Arithmetic<float> {
    using Lane = std::uint32_t;
    using Key = std::uint64_t;
    using Register = Reg<Lane>;
    static constexpr Lane worst_metric = 0x7f800000; // Infinity.
    static constexpr Lane strongest = 0x7e000000;    // Twice this is finite.
    static constexpr Lane sign = 0x80000000;

    static FASTPOLAR_INLINE Register f(Register a, Register b) {
        return Min{}(magnitude(a), magnitude(b)) | ((a ^ b) & sign);
    }
    static FASTPOLAR_INLINE Register sum(Register a, Register b) { return plus(a, b); }
    static FASTPOLAR_INLINE Register negate_where(Register x, Register bits) {
        return x ^ (bits & sign);
    }
    static FASTPOLAR_INLINE Register magnitude(Register x) { return x & ~sign; }
    static FASTPOLAR_INLINE Register is_negative(Register x) {
        return as<Register>(as<Reg<std::int32_t>>(x) >> 31);
    }
    static FASTPOLAR_INLINE Register is_stronger(Register x, Register limit) {
        return as<Register>(magnitude(x) > limit);
    }
    static FASTPOLAR_INLINE Register cost_of_one(Register x) { return x & ~is_negative(x); }
    static FASTPOLAR_INLINE Register cost_of_zero(Register x) {
        return magnitude(x) & is_negative(x);
    }
    static FASTPOLAR_INLINE Register add_cost(Register a, Register b) { return plus(a, b); }
    static FASTPOLAR_INLINE Register plus(Register a, Register b) {
        return as<Register>(as<Reg<float>>(a) + as<Reg<float>>(b));
    }
    static FASTPOLAR_INLINE Register minus(Register a, Register b) {
        return as<Register>(as<Reg<float>>(a) - as<Reg<float>>(b));
    }
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
