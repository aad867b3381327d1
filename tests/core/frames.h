// SPDX-License-Identifier: GPL-3.0-or-later
// Codes and noisy frames for tests.
#pragma once

#include <fastpolar/decoder.h>

#include <tuple>

namespace fastpolar::testing {

using Bytes = std::vector<std::uint8_t>;

constexpr CrcSpec crc16 = {16, 0x1021, 0xffff, 0};

/// Freezes the positions of least polarisation weight.
CodeSpec sound_code(int length, int payload_bits, CrcSpec crc = crc16);

struct Frames {
    Frames(const Code& code, std::size_t count, float sigma, unsigned seed = 1);

    Bytes payloads;
    Bytes words;
    std::vector<float> soft;
};

struct Decoded {
    Decoded(const Decoder& decoder, const std::vector<float>& soft);

    bool operator==(const Decoded& other) const {
        return std::tie(payloads, crc_ok, list_sizes) ==
               std::tie(other.payloads, other.crc_ok, other.list_sizes);
    }

    Bytes payloads;
    Bytes crc_ok;
    std::vector<std::uint16_t> list_sizes;
};

} // namespace fastpolar::testing
