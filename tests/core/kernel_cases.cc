// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel_cases.h"

#include "core/bit_selection.h"
#include "core/crc.h"
#include "frames.h"
#include "kernels/soft_kernels.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace fastpolar::testing {
namespace {

constexpr int length = 2048;
constexpr int payload_bits = 1723;
constexpr float sigma = 0.53F;

Words random_words(unsigned seed) {
    Words words = zero_words(length);
    std::generate_n(words.begin(), words_for(length), std::mt19937_64(seed));
    return words;
}

template <class Kernel>
KernelCase direct(const char* name, std::size_t result_bytes, Kernel kernel) {
    return {name, result_bytes, [kernel](const Isa& isa) -> KernelCall {
                return [kernel, &isa](Word* out) { kernel(isa, out); };
            }};
}

std::vector<KernelCase> bit_cases(const Bytes& bits) {
    const Words words = random_words(1);
    const auto chosen = std::make_shared<BitSelection>(random_words(2), length);
    const Crc crc({32, 0x04c11db7, 0xffffffff, 0}, payload_bits);
    const auto copy_to = [words](Word* out) { return std::copy_n(words.data(), length / 64, out); };
    return {
        direct("pack", (payload_bits + 7) / 8,
               [=](const Isa& isa, Word* out) { isa.bits().pack(bits.data(), payload_bits, out); }),
        direct("unpack", payload_bits,
               [=](const Isa& isa, Word* out) {
                   isa.bits().unpack(words.data(), payload_bits,
                                     reinterpret_cast<std::uint8_t*>(out));
               }),
        direct("transform", length / 8,
               [=](const Isa& isa, Word* out) {
                   copy_to(out);
                   isa.bits().transform(out, length, chosen->mask());
               }),
        direct("gather", chosen->tables().starts[length / 64] / 8,
               [=](const Isa& isa, Word* out) {
                   copy_to(out + length / 64);
                   isa.bits().gather(chosen->tables(), out + length / 64, out);
               }),
        direct("scatter", length / 8,
               [=](const Isa& isa, Word* out) {
                   isa.bits().scatter(chosen->tables(), words.data(), out);
               }),
        direct("crc", sizeof(Word),
               [=](const Isa& isa, Word* out) { *out = crc.syndrome(isa.bits(), words.data()); }),
    };
}

/// Lies behind a frame of integers, so that both are compared.
kernels::Weakness& weakness_after(Word* frame, std::size_t value_bytes = 1) {
    auto& weakness = *new (frame + value_bytes * length / sizeof(Word)) kernels::Weakness;
    for (int column = 0; column < kernels::Weakness::columns; ++column) {
        weakness.ignored[column] = column % 7;
    }
    weakness.counts_zeros = 1;
    return weakness;
}

std::vector<KernelCase> soft_cases(std::vector<float> soft) {
    const float edges[] = {0,      NAN,     INFINITY,  -INFINITY,   1e30F,
                           -1e30F, -1e-44F, 0.5F / 16, -127.5F / 16};
    std::copy(std::begin(edges), std::end(edges), soft.begin());
    std::vector<std::int8_t> bytes(length);
    std::iota(bytes.begin(), bytes.end(), std::uint8_t{0});
    std::vector<std::int8_t> whole_bytes(length);
    std::vector<std::int16_t> whole_words(length);
    for (int i = 0; i < length; ++i) {
        whole_bytes[i] = static_cast<std::int8_t>(i * i % 255 - 127);
        whole_words[i] = static_cast<std::int16_t>(i * i % 601 - 300);
    }
    constexpr std::size_t with_weakness = length + sizeof(kernels::Weakness);
    static constexpr int starts[kernels::sample_runs] = {0, 301, 555, 800, 1111, 1400, 1700, 2040};
    return {
        direct("quartiles", sizeof(kernels::Quartiles),
               [=](const Isa& isa, Word* out) {
                   const kernels::Quartiles found = isa.soft().quartiles(soft.data(), starts);
                   std::memcpy(out, &found, sizeof found);
               }),
        direct("to_int8", with_weakness,
               [=](const Isa& isa, Word* out) {
                   isa.soft().to_int8(soft.data(), length, 16, out, weakness_after(out));
               }),
        direct("byte_quartiles", sizeof(kernels::Quartiles),
               [bytes](const Isa& isa, Word* out) {
                   const kernels::Quartiles found = isa.soft().byte_quartiles(bytes.data(), starts);
                   std::memcpy(out, &found, sizeof found);
               }),
        direct("rescale_bytes", with_weakness,
               [bytes](const Isa& isa, Word* out) {
                   isa.soft().rescale_bytes(bytes.data(), length, {-24576, 1}, out,
                                            weakness_after(out));
               }),
        direct("to_int16", length + with_weakness,
               [=](const Isa& isa, Word* out) {
                   isa.soft().to_int16(soft.data(), length, 16, out, weakness_after(out, 2));
               }),
        direct("to_float32", length * sizeof(float),
               [=](const Isa& isa, Word* out) {
                   isa.soft().to_float32(soft.data(), length, 16, out);
               }),
        direct("int8_magnitudes", sizeof(kernels::Magnitudes),
               [=](const Isa& isa, Word* out) {
                   const kernels::Magnitudes found =
                       isa.soft().int8_magnitudes(whole_bytes.data(), length);
                   std::memcpy(out, &found, sizeof found);
               }),
        direct("int16_magnitudes", sizeof(kernels::Magnitudes),
               [=](const Isa& isa, Word* out) {
                   const kernels::Magnitudes found =
                       isa.soft().int16_magnitudes(whole_words.data(), length);
                   std::memcpy(out, &found, sizeof found);
               }),
    };
}

KernelCase decoder_case(const Code& code, Precision precision, int list_size, std::size_t frames) {
    const char* precisions[] = {"int8", "float32", "int16"};
    const std::string name = std::string(precisions[static_cast<int>(precision)]) + "_list" +
                             std::to_string(list_size) + "_frames" + std::to_string(frames);
    return {name, frames * code.k(), [=](const Isa& isa) -> KernelCall {
                DecoderOptions options;
                options.list_size = list_size;
                options.stages.emplace();
                options.precision = precision;
                options.isa = isa.name;
                return [decoder = std::make_shared<Decoder>(code, options),
                        soft = Frames(code, frames, sigma).soft, frames](Word* out) {
                    decoder->decode(soft.data(), frames, {reinterpret_cast<std::uint8_t*>(out)});
                };
            }};
}

} // namespace

bool KernelCase::agrees_with_generic(const Isa& isa) const {
    Words expected = room();
    Words found = room();
    prepare(find_isa("generic"))(expected.data());
    prepare(isa)(found.data());
    return std::memcmp(expected.data(), found.data(), result_bytes) == 0;
}

std::vector<KernelCase> kernel_cases() {
    const Code code(sound_code(length, payload_bits));
    const Frames frame(code, 1, sigma);
    std::vector<KernelCase> cases = bit_cases(frame.payloads);
    for (KernelCase& soft_case : soft_cases(frame.soft)) {
        cases.push_back(std::move(soft_case));
    }
    for (const int list_size : {1, 2, 4}) {
        cases.push_back(decoder_case(code, Precision::int8, list_size, kernels::batch_frames));
    }
    for (const Precision precision : {Precision::int8, Precision::int16, Precision::float32}) {
        for (int list_size = 1; list_size <= 128; list_size *= 2) {
            cases.push_back(decoder_case(code, precision, list_size, 1));
        }
    }
    // Longer lists add no code, and the generic decoder takes long over them under emulation.
    cases.push_back(decoder_case(code, Precision::int8, 512, 1));
    return cases;
}

} // namespace fastpolar::testing
