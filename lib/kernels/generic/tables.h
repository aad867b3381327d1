// SPDX-License-Identifier: GPL-3.0-or-later
// The parts of the generic back end, which is plain C++ and defines what the others compute.
#pragma once

#include "kernels/backend.h"

namespace fastpolar::kernels::generic {

extern const BitKernels bit_kernels;
extern const SoftKernels soft_kernels;

/// Both keep position i of lane l at element i * list size + l, and a hard decision in a byte.
/// The soft values of a node of s positions lie at positions [s, 2s) of the scratch.
template <class Soft>
void run_fast_ssc(const Job& job);
template <class Soft>
void run_list(const Job& job);

const Backend& backend();

} // namespace fastpolar::kernels::generic
