// SPDX-License-Identifier: GPL-3.0-or-later
// The instruction-set layer for AVX-512BW, with VBMI's one-step permutation where the build asks
// for it. sse4.h states what each function does.
#pragma once

#include "kernels/vector/target.h"

// GCC 12 warns of its own way to spell a register whose contents do not matter.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

namespace fastpolar::kernels::FASTPOLAR_TARGET::isa {

FASTPOLAR_INLINE __m512i raw(Bytes x) { return as<__m512i>(x); }

FASTPOLAR_INLINE Bytes add_signed(Bytes a, Bytes b) {
    return as<Bytes>(_mm512_adds_epi8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes add_unsigned(Bytes a, Bytes b) {
    return as<Bytes>(_mm512_adds_epu8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes subtract_unsigned(Bytes a, Bytes b) {
    return as<Bytes>(_mm512_subs_epu8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes magnitude(Bytes x) { return as<Bytes>(_mm512_abs_epi8(raw(x))); }

FASTPOLAR_INLINE Bytes negate_where(Bytes x, Bytes bits) {
    return as<Bytes>(
        _mm512_mask_sub_epi8(raw(x), _mm512_movepi8_mask(raw(bits)), __m512i{}, raw(x)));
}

FASTPOLAR_INLINE Bytes look_up(Bytes table, Bytes index) {
    return as<Bytes>(_mm512_shuffle_epi8(raw(table), raw(index)));
}

#ifdef FASTPOLAR_VBMI
// Only int8 is worth the build time.
constexpr int least_lanes[soft_type_count] = {32, max_list_size, max_list_size};
constexpr int table_bytes = width;

FASTPOLAR_INLINE Bytes look_up_wide(Bytes table, Bytes index) {
    return as<Bytes>(_mm512_permutexvar_epi8(raw(index), raw(table)));
}

FASTPOLAR_INLINE Bytes confine(Bytes index) { return index; }
#else
// int16 is not worth the build time.
constexpr int least_lanes[soft_type_count] = {16, 4, max_list_size};
constexpr int table_bytes = block;

FASTPOLAR_INLINE Bytes look_up_wide(Bytes table, Bytes index) { return look_up(table, index); }

FASTPOLAR_INLINE Bytes confine(Bytes index) {
    return add_unsigned(index, splat<std::uint8_t>(0x70));
}
#endif

FASTPOLAR_INLINE Bytes load_block(const void* from) {
    return as<Bytes>(_mm512_broadcast_i32x4(_mm_loadu_si128(static_cast<const __m128i*>(from))));
}

FASTPOLAR_INLINE std::uint64_t top_bits(Bytes x) { return _mm512_movepi8_mask(raw(x)); }

FASTPOLAR_INLINE bool any(Bytes mask) { return top_bits(mask) != 0; }
FASTPOLAR_INLINE bool all(Bytes mask) { return ~top_bits(mask) == 0; }

FASTPOLAR_INLINE Bytes shift_in(Bytes bits, Bytes mask) {
    return as<Bytes>(_mm512_avg_epu8(raw(bits), raw(mask)));
}

FASTPOLAR_INLINE Bytes narrow(Bytes a, Bytes b) {
    return as<Bytes>(_mm512_packus_epi16(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes scale_bytes(Bytes x, FixedScale by) {
    const auto half = [&](__m512i in_upper_bytes) {
        return _mm512_mulhrs_epi16(
            as<__m512i>(as<Reg<std::int16_t>>(in_upper_bytes) >> (8 - by.shift)),
            _mm512_set1_epi16(by.factor));
    };
    return as<Bytes>(_mm512_packs_epi16(half(_mm512_unpacklo_epi8(__m512i{}, raw(x))),
                                        half(_mm512_unpackhi_epi8(__m512i{}, raw(x)))));
}

FASTPOLAR_INLINE Bytes round_to_bytes(const float* in, float scale) {
    const auto whole = [&](int i) { return _mm512_cvtps_epi32(load<float>(in + 16 * i) * scale); };
    const __m512i by_block = _mm512_packs_epi16(_mm512_packs_epi32(whole(0), whole(1)),
                                                _mm512_packs_epi32(whole(2), whole(3)));
    const Reg<std::int32_t> order = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
    return as<Bytes>(_mm512_permutexvar_epi32(as<__m512i>(order), by_block));
}

constexpr bool rounding_wraps = true;

FASTPOLAR_INLINE void leave() { _mm256_zeroupper(); }

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::isa
