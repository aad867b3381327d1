// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The modulations of the packet modem and the simulator.
#pragma once

#include <cstdint>

namespace fastpolar {

/// A modulation. The values are those of the burst header's field.
enum class Modulation : std::uint8_t {
    bpsk = 0, ///< One bit a symbol.
    qpsk = 1  ///< Two bits a symbol.
};

/// What the modem, the simulator, the commands and GRC know of a modulation.
struct ModulationFacts {
    const char* name;    ///< In lower case.
    int bits_per_symbol; ///< One on the real axis, or one on each axis.
};

/// Every modulation's facts, in the order of `Modulation`.
inline constexpr ModulationFacts modulations[] = {{"bpsk", 1}, {"qpsk", 2}};

/// The entry of `modulations` for a modulation.
constexpr const ModulationFacts& facts_of(Modulation modulation) {
    return modulations[static_cast<int>(modulation)];
}

} // namespace fastpolar
