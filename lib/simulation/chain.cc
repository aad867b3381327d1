// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/chain.h"

#include <algorithm>
#include <cstring>

namespace fastpolar::simulation {
namespace {

/// May write up to seven bytes past the payload.
void draw_payload(FrameRandom random, int bits, std::uint8_t* payload) {
    const int bytes = (bits + 7) / 8;
    for (int i = 0; i < bytes; i += 8) {
        const std::uint64_t fresh = random.next();
        std::memcpy(payload + i, &fresh, sizeof fresh);
    }
    payload[bytes - 1] &= 0xff << (8 * bytes - bits);
}

int bits_that_differ(const std::uint8_t* a, const std::uint8_t* b, std::size_t bytes) {
    int count = 0;
    for (std::size_t i = 0; i < bytes; ++i) {
        count += __builtin_popcount(a[i] ^ b[i]);
    }
    return count;
}

} // namespace

std::vector<FrameError> run_frames(Codec& codec, Channel& channel, std::uint64_t seed,
                                   std::int64_t first, std::int64_t count,
                                   std::size_t most_errors) {
    const std::size_t n = codec.n;
    const std::size_t bytes = codec.payload_bytes();
    const std::size_t batch = codec.batch_frames;
    std::vector<std::uint8_t> sent(batch * bytes + sizeof(std::uint64_t));
    std::vector<std::uint8_t> decoded(batch * bytes);
    std::vector<std::uint8_t> accepted(batch);
    AlignedVector<std::uint8_t> words(batch * n);
    AlignedVector<float> llr(batch * n);

    std::vector<FrameError> errors;
    for (const std::int64_t end = first + count; first < end; first += codec.batch_frames) {
        const int frames =
            static_cast<int>(std::min<std::int64_t>(codec.batch_frames, end - first));
        for (int i = 0; i < frames; ++i) {
            draw_payload(FrameRandom(seed, first + i, Use::payload), codec.k, &sent[i * bytes]);
        }
        codec.encode(sent.data(), frames, words.data());
        for (int i = 0; i < frames; ++i) {
            channel.send(first + i, &words[i * n], &llr[i * n]);
        }
        codec.decode(llr.data(), frames, decoded.data(), accepted.data());
        for (int i = 0; i < frames; ++i) {
            if (std::memcmp(&sent[i * bytes], &decoded[i * bytes], bytes) == 0) {
                continue;
            }
            const int wrong = bits_that_differ(&sent[i * bytes], &decoded[i * bytes], bytes);
            errors.push_back({first + i, wrong, accepted[i]});
            if (errors.size() >= most_errors) {
                return errors;
            }
        }
    }
    return errors;
}

} // namespace fastpolar::simulation
