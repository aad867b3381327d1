// SPDX-License-Identifier: GPL-3.0-or-later
// The instruction-set layer for SSE4.2. Every layer has these functions; their contracts are here.
#pragma once

#include "kernels/vector/target.h"

#include <immintrin.h>

namespace fastpolar::kernels::FASTPOLAR_TARGET::isa {

/// Decoders with fewer lanes are left to a narrower instruction set.
constexpr int least_lanes[soft_type_count] = {1, 1, 1};
/// Bytes that `look_up_wide` reaches in one step.
constexpr int table_bytes = block;

FASTPOLAR_INLINE __m128i raw(Bytes x) { return as<__m128i>(x); }

FASTPOLAR_INLINE Bytes add_signed(Bytes a, Bytes b) {
    return as<Bytes>(_mm_adds_epi8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes add_unsigned(Bytes a, Bytes b) {
    return as<Bytes>(_mm_adds_epu8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes subtract_unsigned(Bytes a, Bytes b) {
    return as<Bytes>(_mm_subs_epu8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes magnitude(Bytes x) { return as<Bytes>(_mm_abs_epi8(raw(x))); }

/// -x where `bits` has its top bit set, and x elsewhere.
FASTPOLAR_INLINE Bytes negate_where(Bytes x, Bytes bits) {
    return as<Bytes>(_mm_sign_epi8(raw(x), raw(bits | 1)));
}

/// Indexes each block of `table`. An index is below 16, or 255 to fetch zero.
FASTPOLAR_INLINE Bytes look_up(Bytes table, Bytes index) {
    return as<Bytes>(_mm_shuffle_epi8(raw(table), raw(index)));
}

FASTPOLAR_INLINE Bytes look_up_wide(Bytes table, Bytes index) { return look_up(table, index); }

/// Makes an index of 16 or more fetch zero in `look_up`.
FASTPOLAR_INLINE Bytes confine(Bytes index) {
    return add_unsigned(index, splat<std::uint8_t>(0x70));
}

/// One block from memory in every block of a register.
FASTPOLAR_INLINE Bytes load_block(const void* from) { return load<std::uint8_t>(from); }

/// The top bit of each byte.
FASTPOLAR_INLINE std::uint64_t top_bits(Bytes x) { return _mm_movemask_epi8(raw(x)); }

/// Whether any byte, or every byte, of a comparison's result is set.
FASTPOLAR_INLINE bool any(Bytes mask) { return top_bits(mask) != 0; }
FASTPOLAR_INLINE bool all(Bytes mask) { return top_bits(mask) == 0xffff; }

/// Shifts even bytes right by one, and brings in a comparison's result at the top.
FASTPOLAR_INLINE Bytes shift_in(Bytes bits, Bytes mask) {
    return as<Bytes>(_mm_avg_epu8(raw(bits), raw(mask)));
}

/// Block by block, the words of a and then of b as bytes. The words are below 256.
FASTPOLAR_INLINE Bytes narrow(Bytes a, Bytes b) {
    return as<Bytes>(_mm_packus_epi16(raw(a), raw(b)));
}

/// Scales signed bytes, saturating at either end.
FASTPOLAR_INLINE Bytes scale_bytes(Bytes x, FixedScale by) {
    const auto half = [&](__m128i in_upper_bytes) {
        return _mm_mulhrs_epi16(
            as<__m128i>(as<Reg<std::int16_t>>(in_upper_bytes) >> (8 - by.shift)),
            _mm_set1_epi16(by.factor));
    };
    return as<Bytes>(_mm_packs_epi16(half(_mm_unpacklo_epi8(__m128i{}, raw(x))),
                                     half(_mm_unpackhi_epi8(__m128i{}, raw(x)))));
}

/// Scales a register's worth of floats and rounds them, ties to even, saturating at either end.
/// NaN, and floats beyond 32 bits of either sign, give -128 at worst.
FASTPOLAR_INLINE Bytes round_to_bytes(const float* in, float scale) {
    const auto whole = [&](int i) { return _mm_cvtps_epi32(load<float>(in + 4 * i) * scale); };
    return as<Bytes>(
        _mm_packs_epi16(_mm_packs_epi32(whole(0), whole(1)), _mm_packs_epi32(whole(2), whole(3))));
}

constexpr bool rounding_wraps = true;

FASTPOLAR_INLINE void leave() {}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::isa
