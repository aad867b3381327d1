// SPDX-License-Identifier: GPL-3.0-or-later
// g on values that all paths share, which it is until the first fork. It has only two results at
// each position, so those are worked out once, and each path picks one.
#pragma once

#include "kernels/vector/arithmetic.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// For a node of 2 `half` registers at `in`, writes g for zeros and then g for ones into as many
/// registers before them, which its left child no longer needs.
template <class Math, class Register>
FASTPOLAR_INLINE void write_both_results(Register* in, std::ptrdiff_t half) {
    for (std::ptrdiff_t i = 0; i < half; ++i) {
        in[i - 2 * half] = Math::sum(in[half + i], in[i]);
        in[i - half] = Math::sum(in[half + i], Math::negate_where(in[i], ~Register{}));
    }
}

/// Takes the top plane of `bits`.
template <class Register>
FASTPOLAR_INLINE Register pick_result(Register for_zero, Register for_one, Register bits) {
    using Signed = Reg<std::make_signed_t<std::remove_reference_t<decltype(bits[0])>>>;
    return as<Signed>(bits) < 0 ? for_one : for_zero;
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
