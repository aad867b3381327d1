// The parts of one instruction set's back end, which separate files define to build in parallel.
#pragma once

#include "kernels/backend.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

extern const BitKernels bit_kernels;
extern const SoftKernels soft_kernels;
extern const Stage* const float32_stages;
extern const Backend& backend();

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
