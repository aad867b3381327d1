// SPDX-License-Identifier: GPL-3.0-or-later
// The instruction-set layer for 64-bit ARM. sse4.h states what each function does.
#pragma once

#include "kernels/vector/target.h"

#include <arm_neon.h>

namespace fastpolar::kernels::FASTPOLAR_TARGET::isa {

constexpr int least_lanes[soft_type_count] = {1, 1, 1};
constexpr int table_bytes = block;

FASTPOLAR_INLINE uint8x16_t raw(Bytes x) { return as<uint8x16_t>(x); }

FASTPOLAR_INLINE Bytes add_signed(Bytes a, Bytes b) {
    return as<Bytes>(vqaddq_s8(as<int8x16_t>(a), as<int8x16_t>(b)));
}

FASTPOLAR_INLINE Bytes add_unsigned(Bytes a, Bytes b) {
    return as<Bytes>(vqaddq_u8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes subtract_unsigned(Bytes a, Bytes b) {
    return as<Bytes>(vqsubq_u8(raw(a), raw(b)));
}

FASTPOLAR_INLINE Bytes magnitude(Bytes x) { return as<Bytes>(vabsq_s8(as<int8x16_t>(x))); }

FASTPOLAR_INLINE Bytes negate_where(Bytes x, Bytes bits) {
    return as<Bytes>(vbslq_u8(vcltzq_s8(as<int8x16_t>(bits)), raw(-x), raw(x)));
}

FASTPOLAR_INLINE Bytes look_up(Bytes table, Bytes index) {
    return as<Bytes>(vqtbl1q_u8(raw(table), raw(index)));
}

FASTPOLAR_INLINE Bytes look_up_wide(Bytes table, Bytes index) { return look_up(table, index); }

FASTPOLAR_INLINE Bytes confine(Bytes index) { return index; }

FASTPOLAR_INLINE Bytes load_block(const void* from) { return load<std::uint8_t>(from); }

FASTPOLAR_INLINE std::uint64_t top_bits(Bytes x) {
    const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t set = vandq_u8(vcltzq_s8(as<int8x16_t>(x)), weights);
    return vaddvq_u16(as<uint16x8_t>(vzip1q_u8(set, vextq_u8(set, set, 8))));
}

FASTPOLAR_INLINE bool any(Bytes mask) { return vmaxvq_u32(as<uint32x4_t>(mask)) != 0; }
FASTPOLAR_INLINE bool all(Bytes mask) { return vminvq_u8(raw(mask)) != 0; }

FASTPOLAR_INLINE Bytes shift_in(Bytes bits, Bytes mask) {
    return as<Bytes>(vsriq_n_u8(raw(mask), raw(bits), 1));
}

FASTPOLAR_INLINE Bytes narrow(Bytes a, Bytes b) { return as<Bytes>(vuzp1q_u8(raw(a), raw(b))); }

FASTPOLAR_INLINE Bytes scale_bytes(Bytes x, FixedScale by) {
    const auto half = [&](int8x8_t bytes) {
        return vqmovn_s16(
            vqrdmulhq_n_s16(vshlq_s16(vmovl_s8(bytes), vdupq_n_s16(by.shift)), by.factor));
    };
    return as<Bytes>(
        vcombine_s8(half(vget_low_s8(as<int8x16_t>(x))), half(vget_high_s8(as<int8x16_t>(x)))));
}

FASTPOLAR_INLINE Bytes round_to_bytes(const float* in, float scale) {
    const auto whole = [&](int i) {
        return vqmovn_s32(vcvtnq_s32_f32(vmulq_n_f32(vld1q_f32(in + 4 * i), scale)));
    };
    return as<Bytes>(vcombine_s8(vqmovn_s16(vcombine_s16(whole(0), whole(1))),
                                 vqmovn_s16(vcombine_s16(whole(2), whole(3)))));
}

/// The conversion saturates and turns NaN into zero by itself.
constexpr bool rounding_wraps = false;

FASTPOLAR_INLINE void leave() {}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::isa
