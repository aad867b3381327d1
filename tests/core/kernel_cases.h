// SPDX-License-Identifier: GPL-3.0-or-later
// Every kernel, with a fixed input. The same cases are checked and timed.
#pragma once

#include "core/packed_bits.h"
#include "kernels/dispatch.h"

#include <functional>

namespace fastpolar::testing {

/// Runs a kernel once. Its result goes to the front of `out`.
using KernelCall = std::function<void(Word* out)>;

struct KernelCase {
    std::string name;
    std::size_t result_bytes;
    std::function<KernelCall(const Isa&)> prepare;

    Words room() const { return zero_words(static_cast<int>(8 * result_bytes) + 4096); }
    bool agrees_with_generic(const Isa& isa) const;
};

std::vector<KernelCase> kernel_cases();

} // namespace fastpolar::testing
