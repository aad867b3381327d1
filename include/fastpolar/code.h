// SPDX-License-Identifier: GPL-3.0-or-later
// A polar code, as the encoder and the decoder need it.
#pragma once

#include <fastpolar/export.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace fastpolar {

/// A CRC that takes and gives the most significant bit first. Width 0 is no CRC.
struct CrcSpec {
    int width = 0;          ///< Up to 32.
    std::uint32_t poly = 0; ///< Without its top term.
    std::uint32_t init = 0;
    std::uint32_t xor_out = 0;
};

/// A bit of u that is the parity of earlier message bits, as in 3GPP TS 38.212, 5.3.1.2.
struct ParityCheck {
    int position = 0;
    std::vector<int> sources; ///< Positions of u.
};

/// The mother codeword is x = u F^(⊗m) with F = [[1, 0], [1, 1]], in natural order. The message,
/// payload then CRC, fills the positions that are neither frozen nor checks, in rising order: of x
/// if the code is systematic, else of u. The fields after `systematic` may be left alone.
struct CodeSpec {
    int length = 0; ///< Of the mother code: a power of two from 8 to 2^17.
    int payload_bits = 0;
    CrcSpec crc;
    std::vector<int> frozen;
    bool systematic = true;

    /// A bit for each entry of `frozen`. Empty means zeros.
    std::vector<std::uint8_t> frozen_values;
    /// The position in x of each bit sent, in the order of sending. Empty means all of x.
    std::vector<int> sent;
    /// Positions of x that are not sent because the frozen bits alone fix them.
    std::vector<int> shortened;
    /// The message bit that each message position carries. Empty means in order.
    std::vector<int> message_order;
    /// At most eight, in a code that is not systematic.
    std::vector<ParityCheck> checks;
    /// The payload, after as many zeros as make it divide, is cut into this many codewords.
    int segments = 1;
    /// Zeros sent after the last segment.
    int padding_bits = 0;
};

class MotherCode;

/// Immutable, and cheap to copy.
class FASTPOLAR_API Code {
public:
    /// Throws std::invalid_argument, naming the fault.
    explicit Code(CodeSpec spec);

    int n() const; ///< Bits sent in a frame.
    int k() const; ///< Payload bits in a frame.
    const CodeSpec& spec() const;

    /// The library's own tables.
    const MotherCode& mother() const { return *mother_; }

private:
    std::shared_ptr<const MotherCode> mother_;
};

/// How a frame's k payload bits lie in memory.
enum class Payload {
    bits,  ///< k bytes, a bit each.
    packed ///< ceil(k / 8) bytes, MSB first. Spare bits are ignored, or come out zero.
};

inline int payload_bytes(const Code& code, Payload format) {
    return format == Payload::packed ? (code.k() + 7) / 8 : code.k();
}

} // namespace fastpolar
