// SPDX-License-Identifier: GPL-3.0-or-later
// The arithmetic of min-sum in 8 bits and in floats, for the instruction set being compiled.
#pragma once

#include <cstdint>

#if defined(__SSE4_2__)
#include <immintrin.h>
#elif defined(__ARM_NEON)
#include <arm_neon.h>
#endif

namespace fastpolar::ldpc::FASTPOLAR_TARGET {

constexpr int width = FASTPOLAR_WIDTH;

using Int8s = std::int8_t __attribute__((vector_size(width)));
using Uint8s = std::uint8_t __attribute__((vector_size(width)));
using Uint16s = std::uint16_t __attribute__((vector_size(width)));
using Int32s = std::int32_t __attribute__((vector_size(width)));
using Floats = float __attribute__((vector_size(width)));

template <class To, class From>
To as(From from) {
    return __builtin_bit_cast(To, from);
}

template <class V>
V lesser(V a, V b) {
    return a < b ? a : b;
}

template <class V>
V greater(V a, V b) {
    return a > b ? a : b;
}

/// A value is a multiple of 1 / `steps_per_llr`.
struct Int8Lanes {
    using Scalar = std::int8_t;
    using Value = Int8s;
    using Magnitude = Uint8s;
    using Bits = Int8s;
    static constexpr int lanes = width;
    static constexpr bool saturates = true;
    /// Finer steps leave too little range, and errors then fall off slowly at high Eb/N0.
    static constexpr float steps_per_llr = 4;
    static constexpr float input_limit = 127;
    /// Half the range: a saturated sum less any one message is still the largest message.
    static constexpr std::uint8_t message_limit = 63;

    static Scalar rounded(float x) {
        return static_cast<Scalar>(static_cast<int>(x + 128.5F) - 128);
    }

#if defined(__SSE4_2__)
#if defined(__AVX512BW__)
#define FASTPOLAR_X86(operation) _mm512_##operation##_epi8
    using Register = __m512i;
#elif defined(__AVX2__)
#define FASTPOLAR_X86(operation) _mm256_##operation##_epi8
    using Register = __m256i;
#else
#define FASTPOLAR_X86(operation) _mm_##operation##_epi8
    using Register = __m128i;
#endif
    static Value add(Value a, Value b) {
        return as<Value>(FASTPOLAR_X86(adds)(as<Register>(a), as<Register>(b)));
    }
    static Value subtract(Value a, Value b) {
        return as<Value>(FASTPOLAR_X86(subs)(as<Register>(a), as<Register>(b)));
    }
    static Magnitude magnitude(Value x) {
        return as<Magnitude>(FASTPOLAR_X86(abs)(as<Register>(x)));
    }
#elif defined(__ARM_NEON)
    static Value add(Value a, Value b) { return vqaddq_s8(a, b); }
    static Value subtract(Value a, Value b) { return vqsubq_s8(a, b); }
    static Magnitude magnitude(Value x) { return as<Magnitude>(vabsq_s8(x)); }
#else
    static Value add(Value a, Value b) {
        return lesser(greater(a, -128 - lesser(b, Value{})), 127 - greater(b, Value{})) + b;
    }
    /// `b` is a message, so it is never -128.
    static Value subtract(Value a, Value b) { return add(a, -b); }
    static Magnitude magnitude(Value x) { return lesser(as<Magnitude>(x), -as<Magnitude>(x)); }
#endif

    /// -x where `sign` is negative, else x.
    static Value negated_where(Value x, Bits sign) {
#if defined(__SSE4_2__) && !defined(__AVX512BW__)
        return as<Value>(FASTPOLAR_X86(sign)(as<Register>(x), as<Register>(sign | 1)));
#else
        const Value negative = sign < 0;
        return (x ^ negative) - negative;
#endif
    }

    /// Makes a check's message from the least magnitude.
    class Correction {
    public:
        Correction(float scale, float offset)
            : scale_(Uint16s{} + static_cast<std::uint16_t>(rounded(scale * 64))),
              offset_(Magnitude{} + static_cast<std::uint8_t>(rounded(offset * steps_per_llr))) {}

        Value operator()(Magnitude least) const {
            // There is no multiplication of bytes.
            const auto pairs = as<Uint16s>(least);
            const Uint16s even = ((pairs & 0xff) * scale_ + 32) >> 6;
            const Uint16s odd = ((pairs >> 8) * scale_ + 32) >> 6;
            const Magnitude reduced = greater(as<Magnitude>(even | odd << 8), offset_) - offset_;
            return as<Value>(lesser(reduced, Magnitude{} + message_limit));
        }

    private:
        Uint16s scale_;
        Magnitude offset_;
    };

    static Magnitude largest() { return Magnitude{} + 128; }
};

struct FloatLanes {
    using Scalar = float;
    using Value = Floats;
    /// A float's bits, which sort as it does, and compare in a quarter of the time.
    using Magnitude = Int32s;
    using Bits = Int32s;
    static constexpr int lanes = width / sizeof(float);
    static constexpr bool saturates = false;
    static constexpr float steps_per_llr = 1;
    /// Messages grow with each iteration, and would round the channel's values away.
    static constexpr float input_limit = 1000;

    static Scalar rounded(float x) { return x; }
    static Value add(Value a, Value b) { return a + b; }
    static Value subtract(Value a, Value b) { return a - b; }
    static Magnitude magnitude(Value x) { return as<Bits>(x) & INT32_MAX; }

    static Value negated_where(Value x, Bits sign) {
        return as<Value>(as<Bits>(x) ^ (sign & INT32_MIN));
    }

    class Correction {
    public:
        Correction(float scale, float offset) : scale_(scale), offset_(offset) {}

        Value operator()(Magnitude least) const {
            return greater(as<Value>(least) * scale_ - offset_, Value{});
        }

    private:
        float scale_;
        float offset_;
    };

    static Magnitude largest() { return as<Magnitude>(Value{} + input_limit); }
};

} // namespace fastpolar::ldpc::FASTPOLAR_TARGET
