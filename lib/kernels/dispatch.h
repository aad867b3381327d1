// SPDX-License-Identifier: GPL-3.0-or-later
// The one place that picks an instruction set: for the decoder, the simulator and the modem.
#pragma once

#include "kernels/backend.h"
#include "kernels/targets.h"

#include <fastpolar/export.h>

#include <string>
#include <string_view>
#include <vector>

namespace fastpolar {

/// What users choose by name.
struct Isa {
    std::string name;
    /// Places in `FASTPOLAR_EACH_TARGET`, the widest first. The narrower ones run the decoders that
    /// it leaves to them.
    std::vector<int> targets;
    std::vector<const kernels::Backend*> backends; ///< Of those targets.

    const kernels::BitKernels& bits() const { return *backends.front()->bits; }
    const kernels::SoftKernels& soft() const { return *backends.front()->soft; }
};

/// Takes a name from `available_isas`, or "auto". Throws std::invalid_argument for any other.
FASTPOLAR_API const Isa& find_isa(std::string_view name);

} // namespace fastpolar

#define FASTPOLAR_DECLARE_TABLE(target, Table, name)                                               \
    namespace target {                                                                             \
    const Table& name();                                                                           \
    }
#define FASTPOLAR_TABLE_ADDRESS(target, Table, name) target::name,

/// Defines `name(int target)`, for a table of kernels that `fastpolar_add_kernels` compiles for
/// each target. The kernels' source defines `name()` in its namespace FASTPOLAR_TARGET, within this
/// one.
#define FASTPOLAR_DISPATCH(Table, name)                                                            \
    FASTPOLAR_EACH_TARGET(FASTPOLAR_DECLARE_TABLE, Table, name)                                    \
    const Table& name(int target) {                                                                \
        using Getter = const Table& (*)();                                                         \
        constexpr Getter by_target[] = {                                                           \
            FASTPOLAR_EACH_TARGET(FASTPOLAR_TABLE_ADDRESS, Table, name)};                          \
        return by_target[target]();                                                                \
    }
