// SPDX-License-Identifier: GPL-3.0-or-later
// The entry point for libFuzzer. docs/architecture.md says how to run it.
#include "scenario.h"

#include <stdexcept>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t count) {
    const std::string fault = fastpolar::testing::run_scenario(bytes, count);
    if (!fault.empty()) {
        throw std::logic_error(fault);
    }
    return 0;
}
