#pragma once

#include <cstdint>

namespace fastpolar {

/// The values are those of the burst header's field.
enum class Modulation : std::uint8_t { bpsk = 0, qpsk = 1 };

} // namespace fastpolar
