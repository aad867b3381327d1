// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bit_selection.h"

#include <utility>

namespace fastpolar {

BitSelection::BitSelection(Words mask, int length) : mask_(std::move(mask)), starts_{0} {
    constexpr std::size_t steps = 6;
    const int words = words_for(length);
    const int stride = padded_words(length);
    moves_.resize(steps * stride);
    for (int i = 0; i < words; ++i) {
        int kept = 0;
        for (int bit = 0; bit < 64; ++bit) {
            if (bit_at(&mask_[i], bit) == 0) {
                continue;
            }
            // A bit moves down by the number of gaps below it, a binary digit at a time.
            const int gaps = bit - kept++;
            for (std::size_t step = 0; step < steps; ++step) {
                const int moved = gaps & ((1 << step) - 1);
                toggle_bit(&moves_[step * stride + i], bit - moved, (gaps >> step) & 1);
            }
        }
        starts_.push_back(starts_.back() + kept);
    }
    tables_ = {words, stride, mask_.data(), moves_.data(), starts_.data()};
}

} // namespace fastpolar
