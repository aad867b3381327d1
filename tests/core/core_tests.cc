// SPDX-License-Identifier: GPL-3.0-or-later
// The tests that also run under sanitizers and on emulated CPUs. The Python tests hold the
// comparisons with outside references.
#include "frames.h"
#include "kernel_cases.h"
#include "scenario.h"

#include <fastpolar/encoder.h>
#include <fastpolar/isa.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <random>
#include <thread>

namespace fastpolar::testing {
namespace {

TEST(InstructionSets, TheExpectedOneIsChosen) {
    const char* expected = std::getenv("EXPECTED_ISA");
    if (expected == nullptr) {
        GTEST_SKIP() << "EXPECTED_ISA is not set";
    }
    EXPECT_EQ(Decoder(Code(sound_code(64, 20))).isa(), expected);
}

TEST(InstructionSets, EveryKernelAgreesWithGeneric) {
    for (const KernelCase& kernel : kernel_cases()) {
        for (const std::string& isa : available_isas()) {
            EXPECT_TRUE(isa == "generic" || kernel.agrees_with_generic(find_isa(isa)))
                << kernel.name << " on " << isa;
        }
    }
}

TEST(InstructionSets, AgreeOnRandomCodesOptionsAndDamage) {
    const char* asked = std::getenv("SCENARIOS");
    for (int seed = 0; seed < (asked != nullptr ? std::stoi(asked) : 1500); ++seed) {
        Bytes bytes(64);
        std::generate(bytes.begin(), bytes.end(), std::mt19937(seed));
        ASSERT_EQ(run_scenario(bytes.data(), bytes.size()), "") << "seed " << seed;
    }
}

TEST(Limits, TheLongestCodeDecodes) {
    const Code code(sound_code(kernels::max_length, kernels::max_length / 2));
    const Frames frames(code, 1, 0.65F);
    for (const std::string& isa : available_isas()) {
        DecoderOptions options;
        options.list_size = 2;
        options.stages.emplace();
        options.isa = isa;
        EXPECT_EQ(Decoded(Decoder(code, options), frames.soft).payloads, frames.payloads) << isa;
    }
}

TEST(Limits, BadSpecificationsAreRefused) {
    const auto is_refused = [](const std::function<void(CodeSpec&)>& spoil) {
        CodeSpec spec = sound_code(64, 20);
        spoil(spec);
        EXPECT_THROW(Code{spec}, std::invalid_argument);
    };
    is_refused([](CodeSpec& spec) { spec.length = 48; });
    is_refused([](CodeSpec& spec) { spec.payload_bits = 21; });
    is_refused([](CodeSpec& spec) { spec.frozen[0] = 64; });
    is_refused([](CodeSpec& spec) { spec.frozen[0] = spec.frozen[1]; });
    is_refused([](CodeSpec& spec) { spec.crc.width = 33; });
    is_refused([](CodeSpec& spec) { spec.sent = {-1}; });
    is_refused([](CodeSpec& spec) { spec.shortened = {0}; });
    is_refused([](CodeSpec& spec) { spec.segments = 0; });
}

TEST(Threads, KeepTheOrderOfFramesWhileCallersShareADecoder) {
    const Code code(sound_code(256, 128));
    const Frames frames(code, 150, 0.8F);
    DecoderOptions options;
    const Decoded expected(Decoder(code, options), frames.soft);
    options.threads = 3;
    const Decoder shared(code, options);
    const auto decode_often = [&] {
        for (int i = 0; i < 5; ++i) {
            EXPECT_TRUE(Decoded(shared, frames.soft) == expected);
        }
    };
    std::thread other(decode_often);
    decode_often();
    other.join();
}

} // namespace
} // namespace fastpolar::testing
