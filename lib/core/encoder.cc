// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/mother_code.h"
#include "core/require.h"
#include "kernels/dispatch.h"

#include <fastpolar/encoder.h>

#include <algorithm>

namespace fastpolar {
namespace {

using Kernels = kernels::BitKernels;

/// Returns the OR of the bytes that should have been bits.
std::uint8_t read_payload(const Kernels& kernels, const std::uint8_t* payload, int count,
                          Payload format, Word* out) {
    if (format == Payload::bits) {
        return kernels.pack(payload, count, out);
    }
    out[words_for(count) - 1] = 0;
    std::memcpy(out, payload, (count + 7) / 8);
    mirror_bytes(out, words_for(count));
    return 0;
}

void cut_segment(const MotherCode& code, const Word* payload, int segment, Word* out) {
    const int size = code.segment_payload_bits;
    const int start = code.spec.payload_bits - (code.spec.segments - segment) * size;
    std::fill_n(out, words_for(size), 0);
    for (int i = std::max(0, -start); i < size; ++i) {
        toggle_bit(out, i, bit_at(payload, start + i));
    }
}

void send(const MotherCode& code, const Kernels& kernels, Word* codeword, std::uint8_t* out) {
    const int count = code.segment_sent_bits;
    if (code.window_start < 0) {
        const int* sent = code.spec.sent.data();
        for (int i = 0; i < count; ++i) {
            out[i] = static_cast<std::uint8_t>(bit_at(codeword, sent[i]));
        }
        return;
    }
    if (code.window_start > 0) {
        codeword[words_for(code.spec.length)] = 0;
        for (int i = 0; i < words_for(count); ++i) {
            codeword[i] = word_at(codeword, code.window_start + 64 * i);
        }
    }
    kernels.unpack(codeword, count, out);
}

void encode_segment(const MotherCode& code, const Kernels& kernels, Word* message,
                    std::uint8_t* out) {
    StackWords codeword;
    code.crc.append(kernels, message);
    code.encode(kernels, message, codeword.data);
    if (!code.coset().empty()) {
        toggle_words(codeword.data, code.coset().data(), words_for(code.spec.length));
    }
    send(code, kernels, codeword.data, out);
}

} // namespace

Encoder::Encoder(Code code, const std::string& isa)
    : code_(std::move(code)), kernels_(&find_isa(isa).bits()) {}

bool Encoder::encode(const std::uint8_t* payloads, std::size_t frames, std::uint8_t* words,
                     Payload format) const {
    const MotherCode& code = code_.mother();
    const std::size_t stride = payload_bytes(code_, format);
    StackWords payload;
    StackWords part;
    std::uint8_t seen = 0;
    for (std::size_t frame = 0; frame < frames; ++frame) {
        seen |= read_payload(*kernels_, payloads + frame * stride, code_.k(), format, payload.data);
        for (int segment = 0; segment < code.spec.segments; ++segment) {
            Word* message = payload.data;
            if (code.spec.segments > 1) {
                cut_segment(code, payload.data, segment, part.data);
                message = part.data;
            }
            encode_segment(code, *kernels_, message, words);
            words += code.segment_sent_bits;
        }
        words = std::fill_n(words, code.spec.padding_bits, 0);
    }
    return seen <= 1;
}

void polar_transform(std::uint8_t* bits, int length, std::size_t frames) {
    require(is_power_of_two(length) && length <= kernels::max_length, "the length is ", length,
            "; it must be a power of two up to ", kernels::max_length);
    const Kernels& kernels = find_isa("auto").bits();
    Words words = zero_words(length);
    for (std::size_t frame = 0; frame < frames; ++frame, bits += length) {
        kernels.pack(bits, length, words.data());
        kernels.transform(words.data(), length, nullptr);
        kernels.unpack(words.data(), length, bits);
    }
}

} // namespace fastpolar
