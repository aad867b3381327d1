// SPDX-License-Identifier: GPL-3.0-or-later
// Arrays of bits as the kernels take them: bit i is bit i % 64 of word i / 64.
#pragma once

#include "core/aligned.h"

#include <cstring>

namespace fastpolar {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are also read byte by byte");

using Word = std::uint64_t;
using Words = AlignedVector<Word>;

constexpr int words_for(int bits) { return (bits + 63) / 64; }

/// The words that kernels may touch in an array of so many bits.
constexpr int padded_words(int bits) {
    return (words_for(bits) + kernels::word_block - 1) / kernels::word_block * kernels::word_block;
}

/// Room for any array, and for reading one word past its end.
struct alignas(kernels::alignment) StackWords {
    Word data[padded_words(kernels::max_length) + kernels::word_block];
};

inline Words zero_words(int bits) { return Words(padded_words(bits) + kernels::word_block); }

inline Word bit_at(const Word* words, int index) { return (words[index >> 6] >> (index & 63)) & 1; }

inline void toggle_bit(Word* words, int index, Word bit = 1) {
    words[index >> 6] ^= bit << (index & 63);
}

inline void toggle_words(Word* words, const Word* by, int count) {
    for (int i = 0; i < count; ++i) {
        words[i] ^= by[i];
    }
}

/// The 64 bits from `index` on. Reads the next word even where it is not needed.
inline Word word_at(const Word* words, int index) {
    const Word* at = words + (index >> 6);
    return (at[0] >> (index & 63)) | ((at[1] << 1) << (63 - (index & 63)));
}

/// Clears the bits from `count` to the end of that word.
inline void clear_tail(Word* words, int count) {
    words[(count - 1) >> 6] &= ~Word{0} >> (-count & 63);
}

/// Converts between our order and that of packed payloads, which are MSB first.
inline void mirror_bytes(Word* words, int count) {
    for (int i = 0; i < count; ++i) {
        Word x = words[i];
        x = ((x >> 1) & 0x5555555555555555) | ((x & 0x5555555555555555) << 1);
        x = ((x >> 2) & 0x3333333333333333) | ((x & 0x3333333333333333) << 2);
        words[i] = ((x >> 4) & 0x0f0f0f0f0f0f0f0f) | ((x & 0x0f0f0f0f0f0f0f0f) << 4);
    }
}

} // namespace fastpolar
