// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace fastpolar {

/// The values are those of the burst header's field.
enum class Modulation : std::uint8_t { bpsk = 0, qpsk = 1 };

/// What the modem, the simulator, the commands and GRC know of a modulation.
struct ModulationFacts {
    const char* name;    ///< In lower case.
    int bits_per_symbol; ///< One on the real axis, or one on each axis.
};

/// In the order of `Modulation`.
inline constexpr ModulationFacts modulations[] = {{"bpsk", 1}, {"qpsk", 2}};

constexpr const ModulationFacts& facts_of(Modulation modulation) {
    return modulations[static_cast<int>(modulation)];
}

} // namespace fastpolar
