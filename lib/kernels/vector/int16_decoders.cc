// SPDX-License-Identifier: GPL-3.0-or-later
// The int16 run-time engines of one instruction set.
#include "kernels/vector/engine.h"
#include "kernels/vector/tables.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

const Engine* const int16_engines = Engines<std::int16_t>::by_list_size;

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
