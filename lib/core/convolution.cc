// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/convolution.h"

#include <algorithm>

namespace fastpolar {

Convolution::Convolution(const CodeSpec& spec)
    : length_(spec.length - static_cast<int>(spec.shortened.size())),
      words_(words_for(spec.length)) {
    for (std::size_t delay = 1; delay < spec.convolution.size(); ++delay) {
        if (spec.convolution[delay] != 0) {
            delays_.push_back(static_cast<int>(delay));
        }
    }
}

Word Convolution::spill_of(Word v) const {
    Word spill = 0;
    for (const int delay : delays_) {
        spill ^= v >> (64 - delay);
    }
    return spill;
}

Word Convolution::convolved(Word v, int stretch) const {
    Word u = v;
    for (const int delay : delays_) {
        u ^= delay * stretch < 64 ? v << (delay * stretch) : 0;
    }
    return u;
}

void Convolution::clear_shortened(Word* bits) const {
    clear_tail(bits, length_);
    std::fill(bits + words_for(length_), bits + words_, 0);
}

void Convolution::apply(Word* bits) const {
    for (int i = words_for(length_) - 1; i >= 0; --i) {
        bits[i] = convolved(bits[i], 1) ^ (i > 0 ? spill_of(bits[i - 1]) : 0);
    }
    clear_shortened(bits);
}

// Within a word c(x)^64 = c(x^64) is 1, so the inverse of c(x) is c(x) c(x^2) ... c(x^32).
void Convolution::undo(Word* bits) const {
    for (int i = 0; i < words_for(length_); ++i) {
        bits[i] ^= i > 0 ? spill_of(bits[i - 1]) : 0;
        for (int stretch = 1; stretch < 64; stretch *= 2) {
            bits[i] = convolved(bits[i], stretch);
        }
    }
    clear_shortened(bits);
}

} // namespace fastpolar
