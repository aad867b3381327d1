// SPDX-License-Identifier: GPL-3.0-or-later
// The engines of one instruction set that follow a list's best path alone.
#include "kernels/vector/engine.h"
#include "kernels/vector/lone_path.h"
#include "kernels/vector/tables.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {
namespace {

template <class Soft>
constexpr LoneEngine lone_engine() {
    if constexpr (has_decoder<Soft, 1>) {
        return {engine_of<LonePath<Soft>, min_rest>(), LonePath<Soft>::g_from_words};
    } else {
        return {};
    }
}

} // namespace

const LoneEngine lone_engines[] = {lone_engine<std::int8_t>(), lone_engine<float>(),
                                   lone_engine<std::int16_t>()};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
