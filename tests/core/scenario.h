// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace fastpolar::testing {

/// Reads any bytes as a code, decoder options and damage to some frames. Returns what went wrong,
/// or nothing if clean frames decode and all instruction sets agree with the generic one.
std::string run_scenario(const std::uint8_t* bytes, std::size_t count);

} // namespace fastpolar::testing
