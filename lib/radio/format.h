// The bits of a burst, as docs/on-air-format.md specifies them. Nothing here may change without a
// new format version.
#pragma once

#include "radio/samples.h"

#include <fastpolar/code.h>
#include <fastpolar/modulation.h>

#include <array>
#include <optional>

namespace fastpolar::radio {

constexpr int format_version = 1;
constexpr int max_payload_bytes = 1500;

/// Each byte has four ones, so that correlating with it cancels a DC offset.
constexpr std::array<std::uint8_t, 16> preamble = {0xe8, 0x69, 0x78, 0x66, 0x1d, 0x95, 0x74, 0xc6,
                                                   0xa5, 0xc5, 0x4b, 0x74, 0x3a, 0x27, 0xf0, 0xc9};
constexpr int preamble_symbols = 128;
constexpr int header_symbols = 128;
constexpr int bits_between_pilots = 32;

constexpr bool preamble_bit(int index) {
    return ((preamble[index / 8] >> (7 - index % 8)) & 1) != 0;
}

inline constexpr auto preamble_levels = [] {
    std::array<float, preamble_symbols> levels{};
    for (int i = 0; i < preamble_symbols; ++i) {
        levels[i] = level_of(preamble_bit(i));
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

} // namespace fastpolar::radio
