// SPDX-License-Identifier: GPL-3.0-or-later
// The core alone: two bytes survive three wrong bits.
#include <fastpolar/decoder.h>
#include <fastpolar/encoder.h>

#include <iostream>

int main() {
    const fastpolar::Code code = fastpolar::Code::load(CODE_FILE);
    const std::vector<std::uint8_t> sent = {'h', 'i'};
    std::vector<std::uint8_t> word(code.n());
    fastpolar::Encoder(code).encode(sent.data(), 1, word.data(), fastpolar::Payload::packed);

    std::vector<float> soft(code.n());
    for (int i = 0; i < code.n(); ++i) {
        const bool is_wrong = i % 25 == 0;
        soft[i] = (word[i] == 1) != is_wrong ? 1.0F : -1.0F;
    }

    std::vector<std::uint8_t> got(sent.size());
    std::uint8_t crc_ok = 0;
    const fastpolar::Decoder decoder(code);
    decoder.decode(soft.data(), 1, {got.data(), &crc_ok, nullptr, fastpolar::Payload::packed});
    std::cout << got[0] << got[1] << (crc_ok == 1 ? ": CRC passed\n" : ": CRC failed\n");
    return got == sent ? 0 : 1;
}
