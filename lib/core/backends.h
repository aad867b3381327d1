#pragma once

#include "kernels/backend.h"

#include <string>

namespace fastpolar {

struct Isa {
    std::string name;
    const kernels::Backend* backend;
};

/// Takes a name from `available_isas`, or "auto". Throws std::invalid_argument for any other.
const Isa& find_isa(const std::string& name);

} // namespace fastpolar
