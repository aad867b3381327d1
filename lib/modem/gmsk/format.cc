// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/format.h"

#include "core/require.h"

#include <fastpolar/encoder.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace fastpolar::modem::gmsk {
namespace {

constexpr int sync_word_bytes = 2;
/// The low bits of the header count the zeros after the payload.
constexpr int spare_bits = 5;
constexpr CrcSpec crc32 = {32, 0x04c11db7, 0xffffffff, 0};

std::uint16_t next_random(std::uint16_t& state) {
    state = static_cast<std::uint16_t>(25173U * state + 13849U);
    return state;
}

Levels whitening_levels(int symbols, std::uint16_t seed) {
    Levels levels(symbols);
    std::generate(levels.begin(), levels.end(),
                  [&] { return level_of(next_random(seed) >> 15 != 0); });
    return levels;
}

std::vector<int> code_places(int symbols) {
    std::vector<int> places;
    for (int i = 0; i < symbols; ++i) {
        if (!is_marker(i) && !is_pilot(i)) {
            places.push_back(i);
        }
    }
    return places;
}

int polarisation_weight(int position) {
    constexpr std::array bit_weights = {1024, 1218, 1448, 1722, 2048, 2435,
                                        2896, 3444, 4096, 4871, 5793};
    int weight = 0;
    for (std::size_t bit = 0; bit < bit_weights.size(); ++bit) {
        weight += ((position >> bit) & 1) * bit_weights[bit];
    }
    return weight;
}

CodeSpec code_spec(int n, int capacity, std::uint16_t seed) {
    CodeSpec spec;
    spec.payload_bits = 8 * (1 + capacity);
    spec.crc = crc32;
    spec.systematic = false;

    spec.sent.resize(n);
    std::iota(spec.sent.begin(), spec.sent.end(), 0);
    spec.frozen = spec.sent;
    for (int i = n - 1; i > 0; --i) {
        std::swap(spec.sent[i], spec.sent[next_random(seed) * (i + 1) >> 16]);
    }

    std::sort(spec.frozen.begin(), spec.frozen.end(),
              [](int a, int b) { return polarisation_weight(a) < polarisation_weight(b); });
    spec.frozen.resize(n - spec.payload_bits - crc32.width);
    for (spec.length = n; !is_power_of_two(spec.length); ++spec.length) {
        spec.frozen.push_back(spec.length);
        spec.shortened.push_back(spec.length);
    }
    std::sort(spec.frozen.begin(), spec.frozen.end());
    return spec;
}

} // namespace

Levels markers_alone(int symbols) {
    Levels levels(symbols);
    for (int i = 0; i < symbols; ++i) {
        levels[i] = is_marker(i) ? marker_level(i % second_marker) : 0;
    }
    return levels;
}

int Message::version() const { return bytes[0] >> spare_bits; }

Bytes Message::payload() const {
    const int spare = bytes[0] & ((1 << spare_bits) - 1);
    if (spare + 1 >= static_cast<int>(bytes.size())) {
        return {};
    }
    const Bytes payload(bytes.begin() + 1, bytes.end() - spare);
    return size_for(payload.size()).message_of(payload).bytes == bytes ? payload : Bytes();
}

Size::Size(int capacity, int body_bytes, std::uint16_t seed)
    : capacity_(capacity), whitening_(whitening_levels(8 * (sync_word_bytes + body_bytes), seed)),
      known_(markers_alone(static_cast<int>(whitening_.size()))),
      code_places_(code_places(symbols())),
      code_(code_spec(static_cast<int>(code_places_.size()), capacity, seed)) {
    for (int i = 0; i < symbols(); ++i) {
        known_[i] = is_pilot(i) ? whitening_[i] : known_[i];
    }
}

Message Size::message_of(const Bytes& payload) const {
    Bytes bytes(1 + capacity_);
    bytes[0] =
        static_cast<std::uint8_t>(format_version << spare_bits | (capacity_ - payload.size()));
    std::copy(payload.begin(), payload.end(), bytes.begin() + 1);
    return {bytes};
}

Levels Size::levels_of(const Message& message) const {
    Bytes codeword(code_places_.size());
    Encoder(code_).encode(message.bytes.data(), 1, codeword.data(), Payload::packed);
    Levels levels = known_;
    for (std::size_t i = 0; i < codeword.size(); ++i) {
        levels[code_places_[i]] = -level_of(codeword[i] != 0) * whitening_[code_places_[i]];
    }
    return levels;
}

std::vector<float> Size::soft_codeword(const std::vector<float>& soft) const {
    std::vector<float> codeword(code_places_.size());
    std::transform(code_places_.begin(), code_places_.end(), codeword.begin(),
                   [&](int place) { return -soft[place] * whitening_[place]; });
    return codeword;
}

const std::vector<Size>& sizes() {
    // Not destroyed at exit, when a block's thread may still be running.
    static const auto& all = *new std::vector<Size>{{4, 30, 29},
                                                    {8, 38, 40},
                                                    {12, 49, 51},
                                                    {16, 56, 66},
                                                    {20, 64, 67},
                                                    {24, 72, 100},
                                                    {32, 96, 105},
                                                    {48, 124, 116},
                                                    {64, 168, 135},
                                                    {88, 216, 143},
                                                    {max_payload_bytes, 255, 147}};
    return all;
}

const Size& size_for(std::size_t payload_bytes) {
    require(payload_bytes >= 1 && payload_bytes <= max_payload_bytes, "the payload has ",
            payload_bytes, " bytes; it must have from 1 to ", max_payload_bytes);
    return *std::find_if(sizes().begin(), sizes().end(), [&](const Size& size) {
        return static_cast<int>(payload_bytes) <= size.capacity();
    });
}

Levels air_levels(const Bytes& payload) {
    const Size& size = size_for(payload.size());
    Levels air;
    for (int i = 0; i < preamble_bits; ++i) {
        air.push_back(level_of(i % 2 == 0));
    }
    float last = -1;
    for (const float level : size.levels_of(size.message_of(payload))) {
        air.push_back(-level * std::exchange(last, level));
    }
    return air;
}

} // namespace fastpolar::modem::gmsk
