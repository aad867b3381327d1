// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/packed_bits.h"

#include <fastpolar/code.h>

namespace fastpolar {

/// The step from v to u in a PAC code (Arıkan, "From Sequential Decoding to Channel Polarization
/// and Back Again"). Both directions work in place, and leave the shortened positions at zero.
class Convolution {
public:
    explicit Convolution(const CodeSpec& spec);

    bool is_needed() const { return !delays_.empty(); }
    /// The positions before the shortened ones.
    int length() const { return length_; }

    void apply(Word* bits) const;
    void undo(Word* bits) const;

private:
    /// What one word of v adds to the next word of u.
    Word spill_of(Word v) const;
    Word convolved(Word v, int stretch) const;
    void clear_shortened(Word* bits) const;

    std::vector<int> delays_; ///< Of the taps after the first.
    int length_;
    int words_;
};

} // namespace fastpolar
