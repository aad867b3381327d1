// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/code.h>

#include <cstddef>
#include <string>

namespace fastpolar {

namespace kernels {
struct BitKernels;
} // namespace kernels

/// Threads may share an encoder.
class FASTPOLAR_API Encoder {
public:
    explicit Encoder(Code code, const std::string& isa = "auto");

    /// Writes n bytes for each frame, a bit each. Only the low bit of an unpacked payload byte
    /// counts: the result is false if any byte had more, as packed data would.
    bool encode(const std::uint8_t* payloads, std::size_t frames, std::uint8_t* words,
                Payload format = Payload::bits) const;

    const Code& code() const { return code_; }

private:
    Code code_;
    const kernels::BitKernels* kernels_;
};

/// Multiplies `frames` rows of `length` bits, a byte each, by F^(⊗m), which is its own inverse.
FASTPOLAR_API void polar_transform(std::uint8_t* bits, int length, std::size_t frames);

} // namespace fastpolar
