// SPDX-License-Identifier: GPL-3.0-or-later
// The instruction-set layer for AVX2. sse4.h states what each function does.
#pragma once

#include "kernels/vector/target.h"

#include <immintrin.h>

namespace fastpolar::kernels::FASTPOLAR_TARGET::isa {

constexpr int least_lanes[soft_type_count] = {1, 1, 1};
constexpr int table_bytes = block;

FASTPOLAR_INLINE __m256i raw(Bytes x) { return as<__m256i>(x); }

FASTPOLAR_INLINE Bytes add_signed(Bytes a, Bytes b) {
    return as<Bytes>(_mm256_adds_epi8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes add_unsigned(Bytes a, Bytes b) {
    return as<Bytes>(_mm256_adds_epu8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes subtract_unsigned(Bytes a, Bytes b) {
    return as<Bytes>(_mm256_subs_epu8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes magnitude(Bytes x) { return as<Bytes>(_mm256_abs_epi8(raw(x))); }

FASTPOLAR_INLINE Bytes negate_where(Bytes x, Bytes bits) {
    return as<Bytes>(_mm256_sign_epi8(raw(x), raw(bits | 1)));
}

FASTPOLAR_INLINE Bytes look_up(Bytes table, Bytes index) {
    return as<Bytes>(_mm256_shuffle_epi8(raw(table), raw(index)));
}

FASTPOLAR_INLINE Bytes look_up_wide(Bytes table, Bytes index) { return look_up(table, index); }

FASTPOLAR_INLINE Bytes confine(Bytes index) {
    return add_unsigned(index, splat<std::uint8_t>(0x70));
}

FASTPOLAR_INLINE Bytes load_block(const void* from) {
    return as<Bytes>(
        _mm256_broadcastsi128_si256(_mm_loadu_si128(static_cast<const __m128i*>(from))));
}

FASTPOLAR_INLINE std::uint64_t top_bits(Bytes x) {
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(raw(x)));
}

FASTPOLAR_INLINE bool any(Bytes mask) { return top_bits(mask) != 0; }
FASTPOLAR_INLINE bool all(Bytes mask) { return top_bits(mask) == 0xffffffff; }

FASTPOLAR_INLINE Bytes shift_in(Bytes bits, Bytes mask) {
    return as<Bytes>(_mm256_avg_epu8(raw(bits), raw(mask)));
}

FASTPOLAR_INLINE Bytes narrow(Bytes a, Bytes b) {
    return as<Bytes>(_mm256_packus_epi16(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes scale_bytes(Bytes x, FixedScale by) {
    const auto half = [&](__m256i in_upper_bytes) {
        return _mm256_mulhrs_epi16(
            as<__m256i>(as<Reg<std::int16_t>>(in_upper_bytes) >> (8 - by.shift)),
            _mm256_set1_epi16(by.factor));
    };
    return as<Bytes>(_mm256_packs_epi16(half(_mm256_unpacklo_epi8(__m256i{}, raw(x))),
                                        half(_mm256_unpackhi_epi8(__m256i{}, raw(x)))));
}

FASTPOLAR_INLINE Bytes round_to_bytes(const float* in, float scale) {
    const auto whole = [&](int i) { return _mm256_cvtps_epi32(load<float>(in + 8 * i) * scale); };
    const __m256i by_block = _mm256_packs_epi16(_mm256_packs_epi32(whole(0), whole(1)),
                                                _mm256_packs_epi32(whole(2), whole(3)));
    return as<Bytes>(
        _mm256_permutevar8x32_epi32(by_block, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
}

constexpr bool rounding_wraps = true;

/// Spares the caller's SSE code the penalty for dirty upper halves.
FASTPOLAR_INLINE void leave() { _mm256_zeroupper(); }

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::isa
