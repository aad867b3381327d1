// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/codecs.h"

#include <fastpolar/encoder.h>

#include <algorithm>

namespace fastpolar::simulation {
namespace {

constexpr int polar_batch_frames = 16;

class PolarCodec : public Codec {
public:
    PolarCodec(const Code& code, const DecoderOptions& options)
        : Codec(code.n(), code.k(), polar_batch_frames), encoder_(code, options.isa),
          decoder_(code, options) {}

    void encode(const std::uint8_t* payloads, int frames, std::uint8_t* words) override {
        encoder_.encode(payloads, frames, words, Payload::packed);
    }

    void decode(const float* llr, int frames, std::uint8_t* payloads,
                std::uint8_t* accepted) override {
        decoder_.decode(llr, frames, {payloads, accepted, nullptr, Payload::packed});
    }

private:
    Encoder encoder_;
    Decoder decoder_;
};

class LdpcCodec : public Codec {
public:
    explicit LdpcCodec(std::shared_ptr<ldpc::Decoder> decoder)
        : Codec(decoder->code().n(), decoder->code().k(), decoder->batch_frames()),
          decoder_(std::move(decoder)) {}

    void encode(const std::uint8_t* payloads, int frames, std::uint8_t* words) override {
        decoder_->code().encode(payloads, frames, words);
    }

    void decode(const float* llr, int frames, std::uint8_t* payloads,
                std::uint8_t* accepted) override {
        decoder_->decode(llr, frames, {payloads, accepted, nullptr});
    }

private:
    std::shared_ptr<ldpc::Decoder> decoder_;
};

class UncodedCodec : public Codec {
public:
    explicit UncodedCodec(int n) : Codec(n, n, 1) {}

    void encode(const std::uint8_t* payloads, int frames, std::uint8_t* words) override {
        for (int frame = 0; frame < frames; ++frame, payloads += payload_bytes(), words += n) {
            for (int i = 0; i < n; ++i) {
                words[i] = (payloads[i / 8] >> (7 - i % 8)) & 1;
            }
        }
    }

    void decode(const float* llr, int frames, std::uint8_t* payloads,
                std::uint8_t* accepted) override {
        std::fill_n(accepted, frames, 1);
        for (int frame = 0; frame < frames; ++frame, llr += n) {
            for (int first = 0; first < n; first += 8) {
                unsigned byte = 0;
                for (int i = first; i < first + 8; ++i) {
                    byte = 2 * byte + static_cast<unsigned>(i < n && llr[i] > 0);
                }
                *payloads++ = static_cast<std::uint8_t>(byte);
            }
        }
    }
};

} // namespace

std::unique_ptr<Codec> polar_codec(const Code& code, const DecoderOptions& options) {
    return std::make_unique<PolarCodec>(code, options);
}

std::unique_ptr<Codec> ldpc_codec(std::shared_ptr<ldpc::Decoder> decoder) {
    return std::make_unique<LdpcCodec>(std::move(decoder));
}

std::unique_ptr<Codec> uncoded_codec(int n) { return std::make_unique<UncodedCodec>(n); }

} // namespace fastpolar::simulation
