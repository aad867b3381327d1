// SPDX-License-Identifier: GPL-3.0-or-later
// The tests that also run under sanitizers and on emulated CPUs. The Python tests hold the
// comparisons with outside references.
#include "frames.h"
#include "kernel_cases.h"
#include "kernels/self_check.h"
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

TEST(InstructionSets, TheSelfCheckPassesSoundKernelsAndNoOthers) {
    for (const std::string& isa : available_isas()) {
        for (const kernels::Backend* backend : find_isa(isa).backends) {
            EXPECT_TRUE(kernels::agrees_with_generic(*backend)) << backend->target;
        }
    }
    kernels::Backend broken = *find_isa("generic").backends.front();
    kernels::Engine forks_once = *broken.wide;
    forks_once.run = [](const kernels::Job& job) {
        kernels::Job changed = job;
        changed.rate1_forks = 1;
        find_isa("generic").backends.front()->wide->run(changed);
    };
    broken.wide = &forks_once;
    EXPECT_FALSE(kernels::agrees_with_generic(broken));
}

TEST(InstructionSets, FollowTheWorkedExampleOfTheKernelsReadme) {
    constexpr int lanes = 4;
    const std::int8_t received[] = {9, -2, 8, 7, 4, 5, -3, 11};
    for (const std::string& isa : available_isas()) {
        const kernels::Engine& engine = find_isa(isa).backends.back()->narrow[kernels::int8][2];
        AlignedVector<std::int8_t> frame(256);
        AlignedVector<std::uint8_t> soft(4096);
        AlignedVector<std::uint8_t> bits(4096);
        for (std::size_t i = 0; i < frame.size(); ++i) {
            frame[i] = received[i % 8];
        }
        std::vector<float> metrics(lanes);
        kernels::Job job = {};
        job.plan = "SR1";
        job.length = 8;
        job.list_size = lanes;
        job.rate1_forks = lanes - 1;
        job.frame = frame.data();
        job.soft = soft.data();
        job.bits = bits.data();
        job.metrics = metrics.data();
        engine.run(job);
        std::string codewords;
        for (int lane = 0; lane < lanes; ++lane) {
            Words word = zero_words(8);
            engine.codeword(job, lane, word.data());
            for (int i = 0; i < 8; ++i) {
                codewords += std::to_string(bit_at(word.data(), i));
            }
            codewords += ' ';
        }
        EXPECT_EQ(metrics, (std::vector<float>{0, 6, 3, 5})) << isa;
        EXPECT_EQ(codewords, "00000000 01011010 01000100 00100010 ") << isa;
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
