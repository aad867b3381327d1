// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/soft_kernels.h"

#include <array>
#include <optional>

namespace fastpolar {

/// Fixed-point scales that turn every byte into exactly what floats would make of it, so that the
/// type of the input changes no bit. A frame of bytes has one of few typical magnitudes, and the
/// scale for each is searched for when it is first needed.
class ByteScales {
public:
    explicit ByteScales(const kernels::SoftKernels& kernels) : kernels_(kernels) {}

    /// `scale` must be the same whenever `magnitude` and its own sign are. Null for the few that
    /// have no equivalent.
    const kernels::FixedScale* find(int magnitude, float scale) {
        Entry& entry = entries_[scale < 0 ? 1 : 0][magnitude];
        if (!entry.is_known) {
            entry = {true, search(scale)};
        }
        return entry.scale ? &*entry.scale : nullptr;
    }

private:
    struct Entry {
        bool is_known = false;
        std::optional<kernels::FixedScale> scale;
    };

    std::optional<kernels::FixedScale> search(float scale) const;

    const kernels::SoftKernels& kernels_;
    /// By sign, and by magnitude, which is at most three times that of a byte.
    std::array<std::array<Entry, 3 * 128 + 1>, 2> entries_;
};

} // namespace fastpolar
