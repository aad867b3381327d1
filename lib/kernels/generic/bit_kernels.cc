// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/generic/tables.h"

#include <algorithm>

namespace fastpolar::kernels::generic {
namespace {

using Word = std::uint64_t;

Word bit_at(const Word* words, std::size_t i) { return (words[i / 64] >> (i % 64)) & 1; }

void set_bit(Word* words, std::size_t i, Word bit) { words[i / 64] |= bit << (i % 64); }

std::uint8_t pack(const std::uint8_t* bytes, int count, Word* words) {
    std::fill_n(words, (count + 63) / 64, 0);
    std::uint8_t seen = 0;
    for (int i = 0; i < count; ++i) {
        set_bit(words, i, bytes[i] & 1);
        seen |= bytes[i];
    }
    return seen;
}

void unpack(const Word* words, int count, std::uint8_t* bytes) {
    for (int i = 0; i < count; ++i) {
        bytes[i] = static_cast<std::uint8_t>(bit_at(words, i));
    }
}

void transform(Word* words, int length, const Word* mask) {
    const int count = std::max(1, length / 64);
    for (int i = 0; i < count; ++i) {
        Word x = mask == nullptr ? words[i] : words[i] & mask[i];
        Word left_halves = 0xffffffff;
        for (int distance = 32; distance > 0; distance /= 2) {
            x ^= (x >> distance) & left_halves;
            left_halves ^= left_halves << (distance / 2);
        }
        words[i] = x;
    }
    for (int distance = 1; distance < count; distance *= 2) {
        for (int i = distance; i < count; i = (i + 1) | distance) {
            words[i - distance] ^= words[i];
        }
    }
}

template <class Visit>
void for_each_chosen(const Selection& selection, Visit visit) {
    std::size_t dense = 0;
    for (std::size_t i = 0; i < std::size_t{64} * selection.words; ++i) {
        if (bit_at(selection.mask, i) != 0) {
            visit(i, dense++);
        }
    }
}

// NOLINTNEXTLINE(readability-non-const-parameter): other back ends work in place
void gather(const Selection& selection, Word* words, Word* dense) {
    std::fill_n(dense, selection.starts[selection.words] / 64 + 1, 0);
    for_each_chosen(selection,
                    [&](std::size_t i, std::size_t j) { set_bit(dense, j, bit_at(words, i)); });
}

void scatter(const Selection& selection, const Word* dense, Word* words) {
    std::fill_n(words, selection.stride, 0);
    for_each_chosen(selection,
                    [&](std::size_t i, std::size_t j) { set_bit(words, i, bit_at(dense, j)); });
}

} // namespace

const BitKernels bit_kernels = {pack, unpack, transform, gather, scatter, nullptr};

} // namespace fastpolar::kernels::generic
