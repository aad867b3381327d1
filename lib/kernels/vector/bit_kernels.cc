// SPDX-License-Identifier: GPL-3.0-or-later
// Packed-bit kernels for the encoder, and for the decoder's way from codeword to payload.
#include "kernels/vector/pack.h"
#include "kernels/vector/tables.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {
namespace {

using Words = Reg<std::uint64_t>;
constexpr int words_per_reg = width / 8;

Words& reg_at(std::uint64_t* words) { return *reinterpret_cast<Words*>(words); }

std::uint8_t pack(const std::uint8_t* bytes, int count, std::uint64_t* words) {
    auto* out = reinterpret_cast<char*>(words);
    Bytes seen = {};
    const auto pack_register = [&](Bytes x) {
        seen |= x;
        const std::uint64_t bits = isa::top_bits(as<Bytes>(as<Reg<std::uint16_t>>(x) << 7));
        std::memcpy(out, &bits, width / 8);
        out += width / 8;
    };
    int at = 0;
    words[(count - 1) / 64] = 0;
    for (; at + width <= count; at += width) {
        pack_register(load<std::uint8_t>(bytes + at));
    }
    if (at < count) {
        Bytes rest = {};
        std::memcpy(&rest, bytes + at, count - at);
        pack_register(rest);
    }
    // `volatile` keeps the fold before `leave`, as in `quartiles`.
    const volatile std::uint8_t all =
        fold_within<1, width>([](Bytes a, Bytes b) { return a | b; }, seen)[0];
    isa::leave();
    return all;
}

void unpack(const std::uint64_t* words, int count, std::uint8_t* bytes) {
    const Bytes index = tabulate<std::uint8_t>([](int i) { return i / 8; });
    const Bytes bit = tabulate<std::uint8_t>([](int i) { return 1 << (i % 8); });
    const auto unpack_register = [&](int at) {
        using Source =
            std::conditional_t<(width > 32), std::uint64_t,
                               std::conditional_t<(width > 16), std::uint32_t, std::uint16_t>>;
        Source bits = 0;
        std::memcpy(&bits, reinterpret_cast<const char*>(words) + at / 8, sizeof bits);
        return Min{}(isa::look_up(as<Bytes>(splat(bits)), index) & bit, splat<std::uint8_t>(1));
    };
    int at = 0;
#pragma GCC unroll 2
    for (; at + width <= count; at += width) {
        const Bytes x = unpack_register(at);
        std::memcpy(bytes + at, &x, width);
    }
    if (at < count) {
        const Bytes x = unpack_register(at);
        std::memcpy(bytes + at, &x, count - at);
    }
    isa::leave();
}

template <int Distance = 8>
FASTPOLAR_INLINE Words butterflies_across_words(Words x) {
    if constexpr (Distance < width) {
        return butterflies_across_words<2 * Distance>(
            x ^ alternate<Distance>(exchange<Distance>(x), Words{}));
    } else {
        return x;
    }
}

// Butterflies beyond a short code's length add only the zeros that pad it.
void transform(std::uint64_t* words, int length, const std::uint64_t* mask) {
    const int count = most(length / 64, words_per_reg);
    for (int i = 0; i < count; i += words_per_reg) {
        Words x = reg_at(words + i);
        if (mask != nullptr) {
            x &= load<std::uint64_t>(mask + i);
        }
        x ^= (x >> 1) & 0x5555555555555555;
        x ^= (x >> 2) & 0x3333333333333333;
        x ^= (x >> 4) & 0x0f0f0f0f0f0f0f0f;
        x ^= as<Words>(as<Reg<std::uint16_t>>(x) >> 8);
        x ^= as<Words>(as<Reg<std::uint32_t>>(x) >> 16);
        reg_at(words + i) = butterflies_across_words(x ^ (x >> 32));
    }
    for (int distance = words_per_reg; distance < count; distance *= 2) {
        for (int pair = 0; pair < count / 2; pair += words_per_reg) {
            std::uint64_t* left = words + pair + (pair & -distance);
            reg_at(left) ^= reg_at(left + distance);
        }
    }
    isa::leave();
}

#ifdef __BMI2__
/// The first two Zen generations run pext and pdep in microcode, a bit at a time.
bool has_fast_bit_moves() {
    return !__builtin_cpu_is("amdfam17h") && !__builtin_cpu_is("amdfam15h");
}
#endif

/// Joins the low bits of the words that `chosen_of` gives.
template <class Read>
FASTPOLAR_INLINE void join(const Selection chosen, Read chosen_of, std::uint64_t* dense) {
    std::uint64_t open_word = 0;
    std::uint32_t start = 0;
#pragma GCC unroll 4
    for (std::ptrdiff_t i = 0; i < chosen.words; ++i) {
        const std::uint64_t bits = chosen_of(i);
        const std::uint32_t end = chosen.starts[i + 1];
        open_word |= bits << (start & 63);
        dense[start >> 6] = open_word;
        const std::uint64_t spill = (bits >> 1) >> (~start & 63);
        open_word = (start ^ end) >= 64 ? spill : open_word;
        start = end;
    }
    dense[start >> 6] = open_word;
}

void gather(const Selection& selection, std::uint64_t* words, std::uint64_t* dense) {
    const Selection chosen = selection;
#ifdef __BMI2__
    if (has_fast_bit_moves()) {
        join(
            chosen, [&](std::ptrdiff_t i) { return _pext_u64(words[i], chosen.mask[i]); }, dense);
        return;
    }
#endif
    for (std::ptrdiff_t i = 0; i < chosen.words; i += words_per_reg) {
        Words x = reg_at(words + i) & load<std::uint64_t>(chosen.mask + i);
#pragma GCC unroll 6
        for (std::ptrdiff_t step = 0; step < 6; ++step) {
            const Words moving = x & load<std::uint64_t>(chosen.moves + step * chosen.stride + i);
            x = (x ^ moving) | (moving >> (1 << step));
        }
        reg_at(words + i) = x;
    }
    join(
        chosen, [&](std::ptrdiff_t i) { return words[i]; }, dense);
    isa::leave();
}

void scatter(const Selection& selection, const std::uint64_t* dense, std::uint64_t* words) {
    const Selection chosen = selection;
    const auto bits_for = [&](std::ptrdiff_t i) {
        const std::uint32_t start = chosen.starts[i];
        const std::uint64_t* at = dense + (start >> 6);
        return (at[0] >> (start & 63)) | ((at[1] << 1) << (~start & 63));
    };
#ifdef __BMI2__
    if (has_fast_bit_moves()) {
        reg_at(words) = Words{};
#pragma GCC unroll 4
        for (std::ptrdiff_t i = 0; i < chosen.words; ++i) {
            words[i] = _pdep_u64(bits_for(i), chosen.mask[i]);
        }
        isa::leave();
        return;
    }
#endif
#pragma GCC unroll 2
    for (std::ptrdiff_t i = 0; i < chosen.words; ++i) {
        words[i] = bits_for(i);
    }
    for (std::ptrdiff_t i = 0; i < chosen.words; i += words_per_reg) {
        Words x = reg_at(words + i);
#pragma GCC unroll 6
        for (std::ptrdiff_t step = 5; step >= 0; --step) {
            x ^= (x ^ (x << (1 << step))) &
                 load<std::uint64_t>(chosen.moves + step * chosen.stride + i);
        }
        reg_at(words + i) = x & load<std::uint64_t>(chosen.mask + i);
    }
    isa::leave();
}

#ifdef __PCLMUL__
Product carryless_dot(const std::uint64_t* a, const std::uint64_t* b, int count) {
    const auto word = [](const std::uint64_t* at) {
        return _mm_loadl_epi64(reinterpret_cast<const __m128i*>(at));
    };
    __m128i sum = {};
#pragma GCC unroll 4
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        sum ^= _mm_clmulepi64_si128(word(a + i), word(b + i), 0);
    }
    return {static_cast<std::uint64_t>(sum[0]), static_cast<std::uint64_t>(sum[1])};
}
#else
constexpr std::nullptr_t carryless_dot = nullptr;
#endif

} // namespace

const BitKernels bit_kernels = {pack, unpack, transform, gather, scatter, carryless_dot};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
