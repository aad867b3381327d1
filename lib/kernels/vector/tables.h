// SPDX-License-Identifier: GPL-3.0-or-later
// The parts of one instruction set's back end, which separate files define to build in parallel.
#pragma once

#include "kernels/backend.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

extern const BitKernels bit_kernels;
extern const SoftKernels soft_kernels;
extern const Engine* const float32_engines;
extern const Engine* const int16_engines;
extern const Engine wide_engines[soft_type_count];
extern const LoneEngine lone_engines[soft_type_count];
extern const Backend& backend();

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
