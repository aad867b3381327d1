// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/packed_bits.h"

#include <fastpolar/code.h>

#include <array>

namespace fastpolar {

/// The low `width` bits in reverse order.
std::uint32_t mirrored(std::uint32_t value, int width);

/// The CRC of payloads of one length. Polynomials are mirrored throughout, with the highest power
/// in bit 0, because that is the order of packed bits.
class Crc {
public:
    /// It also covers `filler_bits` zeros after the payload, which are not in the message.
    Crc(const CrcSpec& spec, int payload_bits, int filler_bits = 0);

    /// Writes the CRC after the payload, and zeros to the end of the word after it.
    void append(const kernels::BitKernels& kernels, Word* message) const;
    /// Zero if the message is valid.
    std::uint32_t syndrome(const kernels::BitKernels& kernels, const Word* message) const;

private:
    std::uint32_t checksum(const kernels::BitKernels& kernels, const Word* payload) const;
    std::uint32_t remainder(const kernels::BitKernels& kernels, const Word* payload) const;
    /// The bytes of `bits` below `FirstByte` must be zero.
    template <int FirstByte = 0>
    std::uint32_t shifted_in(Word bits) const;

    int width_;
    int payload_bits_;
    int filler_bits_;
    std::uint32_t poly_;
    std::uint32_t of_zeros_ = 0; ///< The CRC is this plus a linear function of the payload.
    Words powers_;               ///< What carries each whole word to the end of the payload.
    std::array<std::array<std::uint32_t, 256>, 8> tables_{};
};

} // namespace fastpolar
