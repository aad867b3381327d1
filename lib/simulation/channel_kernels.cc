// SPDX-License-Identifier: GPL-3.0-or-later
// Compiled once for each instruction set. The loops have no branches, so that the compiler turns
// them into vector code. Nothing here may instantiate a library template: the linker could pick
// this set's copy for every caller.
#include "simulation/channel_kernels.h"

#include <cstring>

namespace fastpolar::simulation::FASTPOLAR_TARGET {
namespace {

constexpr int words_per_register = FASTPOLAR_WIDTH / 4;
using Words = std::uint32_t __attribute__((vector_size(4 * words_per_register)));

constexpr std::uint32_t sign_bit = 0x80000000;

template <class To, class From>
To bits_as(From from) {
    return __builtin_bit_cast(To, from);
}

/// c0 + c1 x + c2 x^2 + ..., two terms at a step, which halves the wait for each result.
template <class... Rest>
float polynomial(float x, float c0, float c1, Rest... rest) {
    if constexpr (sizeof...(rest) == 0) {
        return c0 + c1 * x;
    } else if constexpr (sizeof...(rest) == 1) {
        return c0 + c1 * x + x * x * (rest + ...);
    } else {
        return c0 + c1 * x + x * x * polynomial(x, rest...);
    }
}

// xoshiro128+ (Blackman and Vigna). Its weak lowest bits only ever set a value's last digits.
void draw_words(std::uint32_t* state, int count, std::uint32_t* words) {
    for (int lane = 0; lane < generator_count; lane += words_per_register) {
        Words s[4];
        for (std::ptrdiff_t i = 0; i < 4; ++i) {
            std::memcpy(&s[i], state + i * generator_count + lane, sizeof(Words));
        }
        for (int i = lane; i < count; i += generator_count) {
            const Words result = s[0] + s[3];
            std::memcpy(words + i, &result, sizeof result);
            const Words shifted = s[1] << 9;
            s[2] ^= s[0];
            s[3] ^= s[1];
            s[1] ^= s[2];
            s[0] ^= s[3];
            s[2] ^= shifted;
            s[3] = (s[3] << 11) | (s[3] >> 21);
        }
        for (std::ptrdiff_t i = 0; i < 4; ++i) {
            std::memcpy(state + i * generator_count + lane, &s[i], sizeof(Words));
        }
    }
}

/// -ln(x / 2^twos) for x > 0, within two parts in a million.
float negative_log(float x, int twos) {
    constexpr std::int32_t root_half = 0x3f3504f3;
    constexpr std::int32_t mantissa = 0x007fffff;
    constexpr float ln_2 = 0.693147181F;
    // x = (1 + f) 2^exponent, with 1 + f between the square roots of 1/2 and 2.
    const std::int32_t shifted = bits_as<std::int32_t>(x) - root_half;
    const float f = bits_as<float>((shifted & mantissa) + root_half) - 1;
    return static_cast<float>(twos - (shifted >> 23)) * ln_2 +
           f * polynomial(f, -1.00000096F, 0.50001145F, -0.333146738F, 0.249082892F, -0.204917596F,
                          0.186807514F, -0.119310544F);
}

bool exponentials(const std::uint32_t* __restrict words, int count, float* __restrict out) {
    std::uint32_t least = tail_word;
    for (int i = 0; i < count; ++i) {
        least = words[i] < least ? words[i] : least;
        out[i] = negative_log(static_cast<float>(static_cast<std::int32_t>(words[i] >> 1)), 31);
    }
    return least < tail_word;
}

// The distribution has no memory: its tail is a shifted copy of the whole. This reaches 10.5 σ.
float tail_exponential(std::uint64_t bits) {
    return negative_log(static_cast<float>(bits | 1), 64 + 16);
}

/// The top bit of `angle` picks a half of the circle, and the next 15 a direction within it.
void box_muller(float exponential, std::uint32_t angle, float& x, float& y) {
    const float radius =
        bits_as<float>(bits_as<std::uint32_t>(__builtin_sqrtf(exponential)) ^ (angle & sign_bit));
    const float t = static_cast<float>(static_cast<std::int32_t>(angle << 1)) * 0x1p-31F;
    // √2 cos(πt / 2) and √2 sin(πt / 2), within 2e-6.
    x = radius *
        polynomial(t * t, 1.4142135F, -1.74471274F, 0.358716274F, -0.0294305923F, 0.00121362511F);
    y = radius * t * polynomial(t * t, 2.22143978F, -0.913477086F, 0.112430443F, -0.00618124525F);
}

// Evenly spaced directions give exact moments up to their number, so 2^16 leave the tails alone.
void normals(const float* __restrict exponentials, const std::uint32_t* __restrict angles,
             int count, float* __restrict out) {
    constexpr std::uint32_t half_step = 0x8000;
    const std::ptrdiff_t quarter = count / 4;
#pragma omp simd
    for (std::ptrdiff_t i = 0; i < quarter; ++i) {
        box_muller(exponentials[i], (angles[i] & 0xffff0000) | half_step, out[i], out[quarter + i]);
        box_muller(exponentials[quarter + i], (angles[i] << 16) | half_step, out[2 * quarter + i],
                   out[3 * quarter + i]);
    }
}

/// `magnitude` for a one, and its negative for a zero.
float symbol(std::uint32_t bit, float magnitude) {
    return bits_as<float>(bits_as<std::uint32_t>(-magnitude) ^ (bit << 31));
}

// The variance of such an LLR is twice its mean.
void awgn(const std::uint8_t* __restrict bits, const float* __restrict noise, int count, float mean,
          float* __restrict llr) {
    const float deviation = __builtin_sqrtf(2 * mean);
    for (int i = 0; i < count; ++i) {
        llr[i] = symbol(bits[i], mean) + deviation * noise[i];
    }
}

void fading(const std::uint8_t* __restrict bits, const float* __restrict noise,
            const float* __restrict power_gains, int count, float mean, float* __restrict llr) {
    for (int i = 0; i < count; ++i) {
        const float faded = mean * power_gains[i];
        llr[i] = symbol(bits[i], faded) + __builtin_sqrtf(2 * faded) * noise[i];
    }
}

void harden(float* llr, int count, float magnitude) {
    for (int i = 0; i < count; ++i) {
        llr[i] = __builtin_copysignf(magnitude, llr[i]);
    }
}

/// e^-x for x from 0 on, within four parts in a million, or 2^-100 if that is more.
float negative_exp(float x) {
    const float twos = x < 69 ? x * 1.44269504F : 100;
    const auto whole = static_cast<std::int32_t>(twos);
    const float f = twos - static_cast<float>(whole) - 0.5F;
    return bits_as<float>((127 - whole) << 23) * 0.707106781F *
           polynomial(f, 1.0F, -0.693147181F, 0.240226507F, -0.0555041087F, 0.00961812911F,
                      -0.00133335581F);
}

template <int Levels>
void log_likelihoods_of(const float* __restrict values, const float* __restrict precisions,
                        int count, const float* __restrict levels, float* __restrict out) {
    for (int i = 0; i < count; ++i) {
        float distances[Levels];
        float least = __builtin_inff();
#pragma GCC unroll 8
        for (int level = 0; level < Levels; ++level) {
            distances[level] =
                precisions[i] * (values[i] - levels[level]) * (values[i] - levels[level]);
            least = distances[level] < least ? distances[level] : least;
        }
        float sum = 0;
#pragma GCC unroll 8
        for (const float distance : distances) {
            sum += negative_exp(distance - least);
        }
        out[i] = -least - negative_log(sum, 0);
    }
}

void log_likelihoods(const float* values, const float* precisions, int count, const float* levels,
                     int level_count, float* out) {
    const auto kernel = level_count == 2   ? log_likelihoods_of<2>
                        : level_count == 4 ? log_likelihoods_of<4>
                                           : log_likelihoods_of<8>;
    kernel(values, precisions, count, levels, out);
}

} // namespace

const ChannelKernels& channel_kernels() {
    static const ChannelKernels table = {draw_words, exponentials, tail_exponential, normals, awgn,
                                         fading,     harden,       log_likelihoods};
    return table;
}

} // namespace fastpolar::simulation::FASTPOLAR_TARGET
