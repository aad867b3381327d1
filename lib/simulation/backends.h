#pragma once

#include "ldpc/min_sum.h"
#include "simulation/channel_kernels.h"

#include <string>

namespace fastpolar::simulation {

/// The kernels of one instruction set.
struct Backend {
    std::string isa;
    const ChannelKernels* channel;
    const ldpc::Kernels* ldpc;
};

/// Takes the names that the polar decoder takes. Throws std::invalid_argument for any other.
Backend find_backend(const std::string& isa);

} // namespace fastpolar::simulation
