// SPDX-License-Identifier: GPL-3.0-or-later
// The clauses and the one-letter names are those of FIPS 180-4.
#include "core/sha256.h"

#include <array>
#include <cstdint>

namespace fastpolar {
namespace {

using State = std::array<std::uint32_t, 8>;

constexpr std::size_t block_bytes = 64;
constexpr int rounds = 64;

/// 4.2.2: the fractions of the cube roots of the first primes.
constexpr std::uint32_t round_constants[rounds] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

/// 5.3.3: the fractions of their square roots.
constexpr State initial_state = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};

constexpr std::uint32_t rotr(std::uint32_t x, int bits) { return x >> bits | x << (32 - bits); }

/// 5.1.1: a one, zeros, and the length in bits, to fill the last block.
std::string padded(std::string_view message) {
    std::string bytes(message);
    bytes += '\x80';
    while ((bytes.size() + 8) % block_bytes != 0) {
        bytes += '\0';
    }
    for (int shift = 56; shift >= 0; shift -= 8) {
        bytes += static_cast<char>(std::uint64_t{message.size()} * 8 >> shift);
    }
    return bytes;
}

/// 6.2.2, step 1.
std::array<std::uint32_t, rounds> schedule(const char* block) {
    std::array<std::uint32_t, rounds> w{};
    for (std::size_t i = 0; i < block_bytes; ++i) {
        w[i / 4] = w[i / 4] << 8 | static_cast<std::uint8_t>(block[i]);
    }
    for (int t = 16; t < rounds; ++t) {
        const std::uint32_t sigma0 = rotr(w[t - 15], 7) ^ rotr(w[t - 15], 18) ^ w[t - 15] >> 3;
        const std::uint32_t sigma1 = rotr(w[t - 2], 17) ^ rotr(w[t - 2], 19) ^ w[t - 2] >> 10;
        w[t] = sigma1 + w[t - 7] + sigma0 + w[t - 16];
    }
    return w;
}

/// 6.2.2, steps 2 to 4.
void absorb(State& state, const char* block) {
    const auto w = schedule(block);
    State working = state;
    for (int t = 0; t < rounds; ++t) {
        const auto [a, b, c, d, e, f, g, h] = working;
        const std::uint32_t choice = (e & f) ^ (~e & g);
        const std::uint32_t majority = (a & b) ^ (a & c) ^ (b & c);
        const std::uint32_t t1 =
            h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + choice + round_constants[t] + w[t];
        const std::uint32_t t2 = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + majority;
        working = {t1 + t2, a, b, c, d + t1, e, f, g};
    }
    for (std::size_t i = 0; i < state.size(); ++i) {
        state[i] += working[i];
    }
}

} // namespace

std::string sha256(std::string_view message) {
    const std::string bytes = padded(message);
    State state = initial_state;
    for (std::size_t start = 0; start < bytes.size(); start += block_bytes) {
        absorb(state, bytes.data() + start);
    }
    std::string digits;
    for (const std::uint32_t word : state) {
        for (int shift = 28; shift >= 0; shift -= 4) {
            digits += "0123456789abcdef"[word >> shift & 15];
        }
    }
    return digits;
}

} // namespace fastpolar
