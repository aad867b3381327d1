// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The encoder, and the polar transform.
#pragma once

#include <fastpolar/code.h>

#include <cstddef>
#include <string>

namespace fastpolar {

namespace kernels {
struct BitKernels;
} // namespace kernels

/// Adds the CRC, encodes and matches the rate. Threads may share an encoder.
class FASTPOLAR_API Encoder {
public:
    /// \brief Makes an encoder for a code.
    /// \param code The encoder keeps it.
    /// \param isa "auto", or one of available_isas().
    /// \throws std::invalid_argument for any other `isa`.
    explicit Encoder(Code code, const std::string& isa = "auto");

    /// \brief Encodes frames.
    /// \param payloads payload_bytes() for each frame. Only the low bit of an unpacked byte counts.
    /// \param frames How many payloads lie one after another in `payloads`.
    /// \param[out] words Room for n bytes for each frame, a bit each.
    /// \param format That of `payloads`.
    /// \return False if an unpacked byte had more than its low bit set, as packed data would.
    bool encode(const std::uint8_t* payloads, std::size_t frames, std::uint8_t* words,
                Payload format = Payload::bits) const;

    /// The code that it encodes.
    const Code& code() const { return code_; }

private:
    Code code_;
    const kernels::BitKernels* kernels_;
};

/// \brief Multiplies rows of bits by F^(⊗m), which is its own inverse.
/// \param[in,out] bits The rows, a bit a byte.
/// \param length The bits in a row: a power of two up to 2^17.
/// \param frames The number of rows.
/// \throws std::invalid_argument for any other `length`.
FASTPOLAR_API void polar_transform(std::uint8_t* bits, int length, std::size_t frames);

} // namespace fastpolar
