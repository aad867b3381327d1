// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/packed_bits.h"

namespace fastpolar {

/// Some positions of an array of bits, and the tables that move them to and from a dense array.
class BitSelection {
public:
    BitSelection(Words mask, int length);
    BitSelection(const BitSelection&) = delete;
    BitSelection& operator=(const BitSelection&) = delete;

    const Word* mask() const { return mask_.data(); }
    const kernels::Selection& tables() const { return tables_; }

private:
    Words mask_;
    Words moves_;
    std::vector<std::uint32_t> starts_;
    kernels::Selection tables_{};
};

} // namespace fastpolar
