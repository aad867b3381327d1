// SPDX-License-Identifier: GPL-3.0-or-later
#include "scenario.h"

#include "frames.h"

#include <fastpolar/encoder.h>
#include <fastpolar/isa.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <numeric>
#include <random>

namespace fastpolar::testing {
namespace {

class Choices {
public:
    Choices(const std::uint8_t* bytes, std::size_t count) : next_(bytes), end_(bytes + count) {}

    int below(int limit) {
        const int low = byte();
        return (limit > 256 ? low + 256 * byte() : low) % limit;
    }
    bool one_in(int count) { return below(count) == count - 1; }

    float any_float() {
        using Limits = std::numeric_limits<float>;
        constexpr float special[] = {0,
                                     -0.0F,
                                     Limits::quiet_NaN(),
                                     Limits::infinity(),
                                     -Limits::infinity(),
                                     Limits::max(),
                                     Limits::denorm_min()};
        const auto bits = static_cast<std::uint32_t>(below(65536)) << 16;
        float value = 0;
        std::memcpy(&value, &bits, sizeof value);
        return one_in(3) ? value : special[below(7)];
    }

private:
    int byte() { return next_ == end_ ? 0 : *next_++; }

    const std::uint8_t* next_;
    const std::uint8_t* end_;
};

std::vector<int> shuffled(std::size_t count, std::mt19937& random) {
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random);
    return order;
}

void add_checks(CodeSpec& spec, std::mt19937& random) {
    std::vector<bool> is_message(spec.length, true);
    for (const int position : spec.frozen) {
        is_message[position] = false;
    }
    for (auto count = 1 + random() % 30; count > 0 && !spec.frozen.empty(); --count) {
        ParityCheck check = {spec.frozen.back(), {}};
        for (int i = 0; i < check.position; ++i) {
            if (is_message[i] && random() % 2 == 0) {
                check.sources.push_back(i);
            }
        }
        spec.frozen.pop_back();
        spec.checks.push_back(check);
    }
}

CodeSpec choose_code(Choices& choose) {
    std::mt19937 random(choose.below(65536));
    const int length = 8 << choose.below(9);
    CrcSpec crc = {choose.below(std::min(33, length)), 0, 0, 0};
    if (crc.width > 0) {
        const auto field = [&] { return static_cast<std::uint32_t>(random()) >> (32 - crc.width); };
        crc = {crc.width, field() | 1, field(), field()};
    }
    CodeSpec spec = sound_code(length, 1 + choose.below(length - crc.width), crc);
    if (choose.one_in(3)) {
        std::copy_n(shuffled(length, random).begin(), spec.frozen.size(), spec.frozen.begin());
    }
    spec.systematic = choose.one_in(2);
    if (!spec.systematic && !spec.frozen.empty() && choose.one_in(4)) {
        add_checks(spec, random);
    } else if (!spec.systematic && choose.one_in(4)) {
        spec.convolution.resize(2 + choose.below(20), 1);
        std::generate(spec.convolution.begin() + 1, spec.convolution.end() - 1,
                      [&] { return random() % 2; });
    } else if (choose.one_in(4)) {
        spec.frozen_values.resize(spec.frozen.size());
        std::generate(spec.frozen_values.begin(), spec.frozen_values.end(),
                      [&] { return random() % 2; });
    }
    if (choose.one_in(4)) {
        spec.message_order = shuffled(spec.payload_bits + crc.width, random);
    }
    if (choose.one_in(4)) {
        spec.sent = shuffled(length + choose.below(length), random);
        std::for_each(spec.sent.begin(), spec.sent.end(), [&](int& i) { i %= length; });
        spec.padding_bits = choose.below(2);
    }
    if (spec.payload_bits > 1 && choose.one_in(8)) {
        spec.segments = 2;
        spec.payload_bits = 2 * spec.payload_bits - choose.below(2);
    }
    return spec;
}

DecoderOptions choose_options(Choices& choose, const CodeSpec& spec) {
    DecoderOptions options;
    options.list_size = std::min(1 << choose.below(11), 32768 / spec.length);
    if (choose.one_in(2)) {
        options.stages.emplace();
    }
    options.precision =
        choose.one_in(2) ? Precision::int8 : static_cast<Precision>(choose.below(3));
    options.nodes = choose.one_in(2) ? Nodes::exact : static_cast<Nodes>(choose.below(4));
    options.positive = spec.crc.width > 0 && choose.one_in(4) ? Positive::either : Positive::one;
    options.isa = "generic";
    return options;
}

void damage(Choices& choose, std::vector<float>& soft) {
    const int size = static_cast<int>(soft.size());
    for (int spots = choose.below(4); spots > 0; --spots) {
        const float value = choose.any_float();
        const bool scales = choose.one_in(4);
        const int step = 1 + choose.below(5);
        const int start = choose.below(size);
        const int end = std::min(size, start + (1 << choose.below(12)));
        for (int i = start; i < end; i += step) {
            soft[i] = scales ? soft[i] * value : value;
        }
    }
}

} // namespace

std::string run_scenario(const std::uint8_t* bytes, std::size_t count) {
    Choices choose(bytes, count);
    const Code code(choose_code(choose));
    DecoderOptions options = choose_options(choose, code.spec());
    const Decoder generic(code, options);
    const Frames clean(code, 1, 0);
    if (Decoded(generic, clean.soft).payloads != clean.payloads) {
        return "a clean frame does not decode";
    }
    // More than a batch, where the generic decoder is quick enough.
    const std::size_t frames = options.list_size * code.n() <= 2048 ? 17 : 2;
    Frames noisy(code, frames, 0.3F + 0.01F * static_cast<float>(choose.below(100)));
    damage(choose, noisy.soft);
    const Decoded expected(generic, noisy.soft);
    for (const std::string& isa : available_isas()) {
        Bytes words(noisy.words.size());
        Encoder(code, isa).encode(noisy.payloads.data(), frames, words.data());
        if (words != noisy.words) {
            return "the " + isa + " encoder differs";
        }
        options.isa = isa;
        if (isa != "generic" && !(Decoded(Decoder(code, options), noisy.soft) == expected)) {
            return "the " + isa + " decoder differs at length " +
                   std::to_string(code.spec().length) + ", list size " +
                   std::to_string(options.list_size);
        }
    }
    return "";
}

} // namespace fastpolar::testing
