// SPDX-License-Identifier: GPL-3.0-or-later
// The float32 run-time engines of one instruction set.
#include "kernels/vector/engine.h"
#include "kernels/vector/tables.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

const Engine* const float32_engines = Engines<float>::by_list_size;

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
