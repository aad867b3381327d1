// SPDX-License-Identifier: GPL-3.0-or-later
// The symbols of a burst, as docs/gmsk-format.md specifies them. Nothing here may change without a
// new format version. python/fastpolar/gmsk/format.py is the same format for nodes.
#pragma once

#include "modem/samples.h"

#include <fastpolar/code.h>

namespace fastpolar::modem::gmsk {

constexpr int format_version = 1;
constexpr int max_payload_bytes = 112;

constexpr int preamble_bits = 16;
/// Symbols are counted from the end of the preamble. The marker is at 0, and again here.
constexpr int second_marker = 200;
constexpr int marker_symbols = 40;

/// A value for each symbol of a burst: +1 or -1, or 0 where it is not known.
using Levels = std::vector<float>;

constexpr float marker_level(int i) {
    return level_of(((std::uint64_t{0x5d7dd04bd8} >> (marker_symbols - 1 - i)) & 1) != 0);
}

constexpr bool is_marker(int symbol) {
    return symbol < marker_symbols ||
           (symbol >= second_marker && symbol < second_marker + marker_symbols);
}

constexpr bool is_pilot(int symbol) {
    return !is_marker(symbol) && symbol % (symbol < second_marker ? 16 : 32) == 15;
}

/// What is known of a burst of any size.
Levels markers_alone(int symbols);

/// The header, the payload, and zeros up to the size's capacity.
struct Message {
    Bytes bytes;

    int version() const;
    /// Empty if the header or the zeros are not as they must be.
    Bytes payload() const;
};

/// One of the lengths that a burst can have.
class Size {
public:
    Size(int capacity, int body_bytes, std::uint16_t seed);

    int capacity() const { return capacity_; }
    int symbols() const { return static_cast<int>(known_.size()); }
    /// It includes the interleaver.
    const Code& code() const { return code_; }
    /// The markers and the pilots.
    const Levels& known() const { return known_; }

    Message message_of(const Bytes& payload) const;
    Levels levels_of(const Message& message) const;
    /// The decoder's input, from a soft value for each symbol.
    std::vector<float> soft_codeword(const std::vector<float>& soft) const;

private:
    int capacity_;
    Levels whitening_;
    Levels known_;
    std::vector<int> code_places_;
    Code code_;
};

/// From the shortest to the longest.
const std::vector<Size>& sizes();

/// Throws std::invalid_argument unless a payload can be this long.
const Size& size_for(std::size_t payload_bytes);

/// Every bit on the air, as a level: +1 is the higher frequency.
Levels air_levels(const Bytes& payload);

} // namespace fastpolar::modem::gmsk
