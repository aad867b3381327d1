// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/crc.h"

namespace fastpolar {

std::uint32_t mirrored(std::uint32_t value, int width) {
    std::uint32_t out = 0;
    for (int i = 0; i < width; ++i) {
        out = (out << 1) | ((value >> i) & 1);
    }
    return out;
}

namespace {

std::uint32_t times_x_to(int power, std::uint32_t value, std::uint32_t poly) {
    for (int i = 0; i < power; ++i) {
        value = (value >> 1) ^ ((value & 1) * poly);
    }
    return value;
}

} // namespace

Crc::Crc(const CrcSpec& spec, int payload_bits, int filler_bits)
    : width_(spec.width), payload_bits_(payload_bits), filler_bits_(filler_bits),
      poly_(mirrored(spec.poly, width_)), powers_(zero_words(payload_bits)) {
    if (width_ == 0) {
        return;
    }
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
        std::uint32_t value = byte;
        for (int place = 7; place >= 0; --place) {
            value = times_x_to(8, value, poly_);
            tables_[place][byte] = value;
        }
    }
    of_zeros_ = times_x_to(payload_bits + filler_bits, mirrored(spec.init, width_), poly_) ^
                mirrored(spec.xor_out, width_);

    // One power short, since a carry-less product of mirrored words comes out a bit too high.
    std::uint32_t power = times_x_to((payload_bits - 1) % 64, 1U << (width_ - 1), poly_);
    for (int i = words_for(payload_bits) - 2; i >= 0; --i) {
        powers_[i] = Word{power} << (64 - width_);
        power = times_x_to(64, power, poly_);
    }
}

template <int FirstByte>
std::uint32_t Crc::shifted_in(Word bits) const {
    std::uint32_t out = 0;
#pragma GCC unroll 8
    for (int place = FirstByte; place < 8; ++place) {
        out ^= tables_[place][(bits >> (8 * place)) & 0xff];
    }
    return out;
}

std::uint32_t Crc::remainder(const kernels::BitKernels& kernels, const Word* payload) const {
    const int whole = words_for(payload_bits_) - 1;
    const int spare = -payload_bits_ & 63;
    if (kernels.carryless_dot != nullptr) {
        const kernels::Product sum = kernels.carryless_dot(payload, powers_.data(), whole);
        // The powers have at most 32 bits, so the lower half of `sum.low` is zero.
        return shifted_in(shifted_in<4>(sum.low) ^ sum.high ^ (payload[whole] << spare));
    }
    Word state = 0;
    for (int i = 0; i < whole; ++i) {
        state = shifted_in(state ^ payload[i]);
    }
    // Leading zeros change nothing, so the last bits can go in as the end of a whole word.
    return shifted_in((state ^ payload[whole]) << spare) ^
           static_cast<std::uint32_t>((state >> 1) >> (63 - spare));
}

std::uint32_t Crc::checksum(const kernels::BitKernels& kernels, const Word* payload) const {
    return of_zeros_ ^ times_x_to(filler_bits_, remainder(kernels, payload), poly_);
}

void Crc::append(const kernels::BitKernels& kernels, Word* message) const {
    const Word crc = width_ == 0 ? 0 : checksum(kernels, message);
    const int shift = payload_bits_ & 63;
    Word* at = message + (payload_bits_ >> 6);
    at[0] = (shift == 0 ? 0 : at[0] & ((Word{1} << shift) - 1)) | (crc << shift);
    at[1] = (crc >> 1) >> (63 - shift);
}

std::uint32_t Crc::syndrome(const kernels::BitKernels& kernels, const Word* message) const {
    if (width_ == 0) {
        return 0;
    }
    const Word carried = word_at(message, payload_bits_) & ((Word{1} << width_) - 1);
    return checksum(kernels, message) ^ static_cast<std::uint32_t>(carried);
}

} // namespace fastpolar
