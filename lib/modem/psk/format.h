// SPDX-License-Identifier: GPL-3.0-or-later
// The bits of a burst, as docs/on-air-format.md specifies them. Nothing here may change
// without a new format version.
#pragma once

#include "modem/psk/preamble.h"
#include "modem/samples.h"

#include <fastpolar/code.h>
#include <fastpolar/modulation.h>

#include <array>
#include <optional>

namespace fastpolar::modem {

constexpr int format_version = 1;
constexpr int max_payload_bytes = 1500;

constexpr int header_symbols = 128;
constexpr int bits_between_pilots = 32;

inline constexpr auto preamble_levels = [] {
    std::array<float, preamble_symbols> levels{};
    for (int i = 0; i < preamble_symbols; ++i) {
        levels[i] = preamble_level(i);
    }
    return levels;
}();

struct Header {
    using Packed = std::array<std::uint8_t, 2>;

    int version = format_version;
    Modulation modulation = Modulation::bpsk;
    int payload_bytes = 0;

    Packed pack() const;
    static Header unpack(const Packed& bytes);
};

const Code& header_code();

/// The bits that are added to those after the preamble, as symbols.
class Whitening {
public:
    explicit Whitening(std::int64_t first_bit);

    float next() {
        index_ = index_ == period ? 0 : index_;
        return levels_[index_++];
    }

private:
    static constexpr int period = 32767;

    const float* levels_;
    int index_;
};

int frame_count(const Header& header, const Code& code);

/// What the frames carry, a bit a byte: the payload, the packet's CRC, and zeros to fill up.
Bytes message_bits(const Header& header, const Bytes& payload, const Code& code);

/// The payload in those bits, if the packet's CRC passes.
std::optional<Bytes> checked_payload(const Header& header, const Bytes& bits);

} // namespace fastpolar::modem
