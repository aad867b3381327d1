// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/format.h"

#include <boost/crc.hpp>

#include <algorithm>

namespace fastpolar::modem {
namespace {

constexpr int packet_crc_bytes = 4;

/// CRC-32C: no named CRC of a frame shares its polynomial, so the two miss different errors.
Bytes with_packet_crc(const Header& header, Bytes payload) {
    boost::crc_optimal<32, 0x1edc6f41, 0xffffffff, 0xffffffff, true, true> crc;
    const Header::Packed packed = header.pack();
    crc.process_bytes(packed.data(), packed.size());
    crc.process_bytes(payload.data(), payload.size());
    for (int i = 0; i < packet_crc_bytes; ++i) {
        payload.push_back(static_cast<std::uint8_t>(crc.checksum() >> (8 * i)));
    }
    return payload;
}

CodeSpec header_spec() {
    constexpr std::array<int, 32> unfrozen = {59,  61,  62,  63,  79,  87,  91,  93,  94,  95,  103,
                                              106, 107, 108, 109, 110, 111, 113, 114, 115, 116, 117,
                                              118, 119, 120, 121, 122, 123, 124, 125, 126, 127};
    CodeSpec spec;
    spec.length = header_symbols;
    spec.payload_bits = 16;
    spec.crc = {16, 0x1021, 0xffff, 0};
    spec.systematic = false;
    for (int i = 0; i < spec.length; ++i) {
        if (!std::binary_search(unfrozen.begin(), unfrozen.end(), i)) {
            spec.frozen.push_back(i);
        }
    }
    return spec;
}

std::vector<float> whitening_levels(int count) {
    constexpr int seed = 0x06c3;
    std::vector<float> levels(count);
    for (int i = 0; i < count; ++i) {
        levels[i] =
            level_of(i < 15 ? ((seed >> (14 - i)) & 1) != 0 : levels[i - 14] != levels[i - 15]);
    }
    return levels;
}

} // namespace

static_assert(std::size(modulations) <= 2, "the header of format 1 has one bit for the modulation");

Header::Packed Header::pack() const {
    const int word = version << 12 | static_cast<int>(modulation) << 11 | payload_bytes;
    return {static_cast<std::uint8_t>(word >> 8), static_cast<std::uint8_t>(word)};
}

Header Header::unpack(const Packed& bytes) {
    const int word = bytes[0] << 8 | bytes[1];
    return {word >> 12, static_cast<Modulation>((word >> 11) & 1), word & 0x7ff};
}

const Code& header_code() {
    static const Code code(header_spec());
    return code;
}

Whitening::Whitening(std::int64_t first_bit) : index_(static_cast<int>(first_bit % period)) {
    static const std::vector<float> levels = whitening_levels(period);
    levels_ = levels.data();
}

int frame_count(const Header& header, const Code& code) {
    return (8 * (header.payload_bytes + packet_crc_bytes) + code.k() - 1) / code.k();
}

Bytes message_bits(const Header& header, const Bytes& payload, const Code& code) {
    const Bytes message = with_packet_crc(header, payload);
    Bytes bits(static_cast<std::size_t>(frame_count(header, code)) * code.k());
    for (std::size_t i = 0; i < 8 * message.size(); ++i) {
        bits[i] = (message[i / 8] >> (7 - i % 8)) & 1;
    }
    return bits;
}

std::optional<Bytes> checked_payload(const Header& header, const Bytes& bits) {
    Bytes message(header.payload_bytes + packet_crc_bytes);
    for (std::size_t i = 0; i < 8 * message.size(); ++i) {
        message[i / 8] |= bits[i] << (7 - i % 8);
    }
    Bytes payload(message.begin(), message.end() - packet_crc_bytes);
    if (with_packet_crc(header, payload) != message) {
        return std::nullopt;
    }
    return payload;
}

} // namespace fastpolar::modem
