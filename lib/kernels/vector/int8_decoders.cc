// SPDX-License-Identifier: GPL-3.0-or-later
// The int8 decoders of one instruction set. The run-time engines and the built-in unrolled
// decoders are in one file so that the kernels they share are compiled once.
#include "kernels/vector/engine.h"
#include "kernels/vector/tables.h"

// Few CPUs stop at SSE4, and its built-in decoders would take a tenth of the whole build.
#if FASTPOLAR_WIDTH == 16 && defined(__x86_64__)
#undef FASTPOLAR_BUILT_IN
#endif

#ifdef FASTPOLAR_BUILT_IN
#include "built_in.h"
#endif

namespace fastpolar::kernels::FASTPOLAR_TARGET {

#ifndef FASTPOLAR_BUILT_IN
constexpr UnrolledSet unrolled_set = {nullptr, 0};
#endif

const Backend& backend() {
    static constexpr Engine batch[] = {batch_engine<1>(), batch_engine<2>(), batch_engine<4>()};
    static const Backend all = {
        target_name,   &bit_kernels,
        &soft_kernels, {Engines<std::int8_t>::by_list_size, float32_engines, int16_engines},
        wide_engines,  batch,
        lone_engines,  &unrolled_set};
    return all;
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
