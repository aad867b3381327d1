// SPDX-License-Identifier: GPL-3.0-or-later
// What the simulator needs of a code and its decoder.
#pragma once

#include "simulation/ldpc/decoder.h"

#include <fastpolar/decoder.h>

#include <memory>

namespace fastpolar::simulation {

/// Payloads are packed, MSB first, with spare bits zero. Codewords are a byte a bit.
class Codec {
public:
    Codec(int n, int k, int batch_frames) : n(n), k(k), batch_frames(batch_frames) {}
    virtual ~Codec() = default;
    Codec(const Codec&) = delete;
    Codec& operator=(const Codec&) = delete;

    virtual void encode(const std::uint8_t* payloads, int frames, std::uint8_t* words) = 0;
    /// `accepted` tells for each frame whether the decoder believes it is right.
    virtual void decode(const float* llr, int frames, std::uint8_t* payloads,
                        std::uint8_t* accepted) = 0;

    int payload_bytes() const { return (k + 7) / 8; }

    const int n;
    const int k;
    const int batch_frames; ///< The fewest frames at once that reach full speed.
};

std::unique_ptr<Codec> polar_codec(const Code& code, const DecoderOptions& options);
std::unique_ptr<Codec> ldpc_codec(std::shared_ptr<ldpc::Decoder> decoder);
std::unique_ptr<Codec> uncoded_codec(int n);

} // namespace fastpolar::simulation
