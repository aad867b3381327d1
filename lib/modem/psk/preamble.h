// SPDX-License-Identifier: GPL-3.0-or-later
// A part of the on-air format. It is plain data, since the kernels include it.
#pragma once

#include <cstdint>

namespace fastpolar::modem {

/// Each byte has four ones, so that correlating with it cancels a DC offset.
constexpr std::uint8_t preamble[] = {0xe8, 0x69, 0x78, 0x66, 0x1d, 0x95, 0x74, 0xc6,
                                     0xa5, 0xc5, 0x4b, 0x74, 0x3a, 0x27, 0xf0, 0xc9};
constexpr int preamble_bytes = sizeof preamble;
constexpr int preamble_symbols = 8 * preamble_bytes;

/// Static, so that each instruction set has its own copy.
static constexpr float preamble_level(int symbol) {
    return ((preamble[symbol / 8] >> (7 - symbol % 8)) & 1) != 0 ? 1 : -1;
}

} // namespace fastpolar::modem
