// SPDX-License-Identifier: GPL-3.0-or-later
#include "frames.h"

#include <fastpolar/encoder.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace fastpolar::testing {

CodeSpec sound_code(int length, int payload_bits, CrcSpec crc) {
    std::vector<double> weights(length);
    for (int i = 1; i < length; ++i) {
        weights[i] = weights[i & (i - 1)] + std::exp2(__builtin_ctz(i) / 4.0);
    }
    CodeSpec spec;
    spec.length = length;
    spec.payload_bits = payload_bits;
    spec.crc = crc;
    spec.frozen.resize(length);
    std::iota(spec.frozen.begin(), spec.frozen.end(), 0);
    std::stable_sort(spec.frozen.begin(), spec.frozen.end(),
                     [&](int a, int b) { return weights[a] < weights[b]; });
    spec.frozen.resize(length - payload_bits - crc.width);
    return spec;
}

Frames::Frames(const Code& code, std::size_t count, float sigma, unsigned seed)
    : payloads(count * code.k()), words(count * code.n()), soft(words.size()) {
    std::mt19937 random(seed);
    std::generate(payloads.begin(), payloads.end(), [&] { return random() % 2; });
    Encoder(code, "generic").encode(payloads.data(), count, words.data());
    std::normal_distribution<float> noise;
    std::transform(words.begin(), words.end(), soft.begin(),
                   [&](int bit) { return (bit != 0 ? 1.0F : -1.0F) + sigma * noise(random); });
}

Decoded::Decoded(const Decoder& decoder, const std::vector<float>& soft)
    : payloads(soft.size() / decoder.code().n() * decoder.code().k()),
      crc_ok(soft.size() / decoder.code().n()), list_sizes(crc_ok.size()) {
    decoder.decode(soft.data(), crc_ok.size(), {payloads.data(), crc_ok.data(), list_sizes.data()});
}

} // namespace fastpolar::testing
