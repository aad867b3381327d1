// SPDX-License-Identifier: GPL-3.0-or-later
// What hard decisions add to a path's metric, for narrow and wide lists alike.
#pragma once

#include "kernels/vector/arithmetic.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// The sum of `Cost` over `Count` registers that lie `Stride` apart. Halves are added pairwise, so
/// that floats round the same way at every register width.
template <class Math, int Count, int Stride, auto Cost>
FASTPOLAR_INLINE typename Math::Register total_cost(const typename Math::Register* in) {
    if constexpr (Count == 1) {
        return Cost(*in);
    } else {
        return Math::add_cost(total_cost<Math, Count / 2, 2 * Stride, Cost>(in),
                              total_cost<Math, Count / 2, 2 * Stride, Cost>(in + Stride));
    }
}

/// In a rate-1 or parity node, no bit of more than this magnitude can be flipped by a path, or by
/// its descendants, and keep it below `worst`. `swing` is what a parity check adds to each flip.
template <class Math, class Register>
FASTPOLAR_INLINE Register reach(Register metric, Register swing, Register worst) {
    const auto is_kept = as<Register>(metric <= worst);
    if constexpr (sizeof(worst[0]) == sizeof(float)) {
        // Far more than the rounding of a descendant's sums.
        worst = as<Register>(as<Reg<float>>(worst) * 1.001F);
    }
    const Register room = Math::add_cost(Math::minus(worst, metric), Math::cost_of_zero(swing));
    const Register due = Math::cost_of_one(swing);
    return Min{}(Math::minus(Max{}(room, due), due), splat(Math::strongest)) & is_kept;
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
