#pragma once

#include "kernels/backend.h"

#include <string>
#include <string_view>
#include <vector>

namespace fastpolar {

struct Isa {
    std::string name;
    /// Widest first. The first that has a stage runs it.
    std::vector<const kernels::Backend*> backends;

    const kernels::BitKernels& bits() const { return *backends.front()->bits; }
    const kernels::SoftKernels& soft() const { return *backends.front()->soft; }
};

/// Takes a name from `available_isas`, or "auto". Throws std::invalid_argument for any other.
const Isa& find_isa(std::string_view name);

} // namespace fastpolar
