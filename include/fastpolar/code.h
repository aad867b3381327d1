// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief A polar code, as the encoder and the decoder need it.
#pragma once

#include <fastpolar/export.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

/// The core: codes, the encoder and the decoder. It needs no GNU Radio.
namespace fastpolar {

/// A CRC that takes and gives the most significant bit first. Width 0 is no CRC.
struct CrcSpec {
    int width = 0;             ///< From 0 to 32.
    std::uint32_t poly = 0;    ///< Odd, and without its top term.
    std::uint32_t init = 0;    ///< The register's first value, of `width` bits.
    std::uint32_t xor_out = 0; ///< Added to the register's last value, of `width` bits.
};

/// A bit of u that is the parity of earlier message bits: a dynamic frozen bit of a polar subcode,
/// or a parity-check bit of 3GPP TS 38.212, 5.3.1.2.
struct ParityCheck {
    int position = 0;         ///< A position of u that is not frozen.
    std::vector<int> sources; ///< Message positions of u, below `position`.
};

/// \brief Where every bit of a frame goes. Python's `PolarCode.layout` has the same fields.
///
/// The mother codeword is x = u F^(⊗m) with F = [[1, 0], [1, 1]], in natural order. The message,
/// payload then CRC, fills the positions that are neither frozen nor checks, in rising order: of x
/// if the code is systematic, else of u. The fields after `systematic` may be left alone.
struct CodeSpec {
    int length = 0;          ///< Of the mother code: a power of two from 8 to 2^17.
    int payload_bits = 0;    ///< k, without the CRC: from `segments` to 2^17.
    CrcSpec crc;             ///< Follows the payload of each segment.
    std::vector<int> frozen; ///< Distinct positions of u, which leave just room for the message.
    bool systematic = true;  ///< Whether the message shows in x.

    /// A bit for each entry of `frozen`. Empty means zeros.
    std::vector<std::uint8_t> frozen_values;
    /// The position in x of each bit sent, in the order of sending. Empty means all of x.
    std::vector<int> sent;
    /// Positions of x that are not sent because the frozen bits alone fix them.
    std::vector<int> shortened;
    /// The message bit that each message position carries. Empty means in order.
    std::vector<int> message_order;
    /// In a code that is not systematic. Their number times `length` is at most 2^24.
    std::vector<ParityCheck> checks;
    /// The payload is cut into this many codewords, 1 to 16, after as many zeros as make it divide.
    int segments = 1;
    /// Zeros sent after the last segment.
    int padding_bits = 0;
    /// The taps of a PAC code: up to 64 bits, with a 1 first and last. The message and zeros go
    /// through this filter to make u. The code is not systematic, has no `checks`, and has a
    /// length of at most 4096. It can shorten only its end, where u is then zero.
    std::vector<std::uint8_t> convolution;
    /// Up to 32 zeros that follow the payload for the CRC's sake alone, as in a short DCI.
    int filler_bits = 0;
    /// The last bits of the CRC, up to 16, on which the sender may have added a *mask*, such as an
    /// RNTI. The decoder finds it. The code has one segment.
    int mask_bits = 0;
    /// The masks that may occur, rising. Empty means any. The encoder adds the first, or none.
    std::vector<int> masks;
};

class MotherCode;

/// A code that has been checked. It is immutable, and cheap to copy.
class FASTPOLAR_API Code {
public:
    /// \brief Checks a code's description, and prepares its tables.
    /// \param spec A code that sends at most 2^17 bits in a frame.
    /// \throws std::invalid_argument naming the fault.
    explicit Code(CodeSpec spec);

    /// \brief Reads a code file that Python's `PolarCode.save` or `fastpolar design` wrote.
    /// \param path A JSON file of version 1 and at most 16 MB, in UTF-8, UTF-16 or UTF-32.
    /// \throws std::invalid_argument naming the file and the cause, if it cannot be read, is
    /// damaged, or has another format or version.
    /// \throws std::runtime_error if the library was built without nlohmann-json.
    static Code load(const std::filesystem::path& path);

    /// \brief As load(), for a file that is in memory.
    /// \param text The file's contents.
    /// \throws std::invalid_argument naming the cause.
    /// \throws std::runtime_error if the library was built without nlohmann-json.
    static Code from_json(std::string_view text);

    int n() const;                ///< Bits sent in a frame.
    int k() const;                ///< Payload bits in a frame.
    const CodeSpec& spec() const; ///< What the code was made from.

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

/// The bytes that one frame's payload takes in `format`.
inline int payload_bytes(const Code& code, Payload format) {
    return format == Payload::packed ? (code.k() + 7) / 8 : code.k();
}

} // namespace fastpolar
