// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/format.h"

#include <deque>

namespace fastpolar::modem {

using Llrs = std::vector<float>;

/// Whether few of the soft values, by weight, contradict the signs of `certain`. Those of another
/// packet do, even if its payload is nearly the same.
bool agrees(const float* llrs, const float* certain, std::size_t count);

/// The soft values of the last bursts that failed, in case one of them is sent again.
class Repeats {
public:
    /// No more of a burst's coded bits are kept.
    static constexpr std::size_t longest = 1 << 18;

    void keep(const Header& header, Llrs llrs);

    /// A section's soft values added to those of the copies that are most like it, for a decoder to
    /// try in turn. The section starts `first` coded bits into the body.
    std::vector<Llrs> sums_for(const Header& header, std::size_t first, const Llrs& llrs) const;

    /// Drops the copies of a packet that has been received, so that none brings it out again.
    void forget(const Header& header, const Llrs& certain);

private:
    struct Copy {
        Header::Packed header;
        Llrs llrs;
    };

    std::deque<Copy> copies_;
};

} // namespace fastpolar::modem
