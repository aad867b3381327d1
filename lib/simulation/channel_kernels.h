// SPDX-License-Identifier: GPL-3.0-or-later
// The channel's inner loops. They use only operations that IEEE 754 defines to the last bit, so
// every instruction set gives the same numbers.
#pragma once

#include <cstdint>

namespace fastpolar::simulation {

/// Generators that run side by side, whatever the width of a register.
constexpr int generator_count = 16;
constexpr int generator_state_words = 4 * generator_count;
/// A word below this, one in 2^16, has too few bits left to place a value in the tail.
constexpr std::uint32_t tail_word = 1U << 16;

struct ChannelKernels {
    /// Advances the generators. `count` is a multiple of `generator_count`.
    void (*draw_words)(std::uint32_t* state, int count, std::uint32_t* words);
    /// Exponential values of mean 1. Returns whether any word was below `tail_word`.
    bool (*exponentials)(const std::uint32_t* words, int count, float* out);
    /// The exponential value that stands in for a word below `tail_word`, from 64 fresh bits.
    float (*tail_exponential)(std::uint64_t bits);
    /// `count` standard normal values, from half as many exponentials and a quarter as many words.
    void (*normals)(const float* exponentials, const std::uint32_t* angles, int count, float* out);

    // Each of these writes LLRs, positive for a one. `mean` is that of a one at unit gain.
    void (*awgn)(const std::uint8_t* bits, const float* noise, int count, float mean, float* llr);
    void (*fading)(const std::uint8_t* bits, const float* noise, const float* power_gains,
                   int count, float mean, float* llr);
    /// Keeps the signs alone.
    void (*harden)(float* llr, int count, float magnitude);
    /// For each value: the logarithm of the sum of exp(-precision (value - level)^2) over 2, 4 or 8
    /// levels.
    void (*log_likelihoods)(const float* values, const float* precisions, int count,
                            const float* levels, int level_count, float* out);
};

/// `target` is one of `Isa::targets`.
const ChannelKernels& channel_kernels(int target);

} // namespace fastpolar::simulation
