// SPDX-License-Identifier: GPL-3.0-or-later
// Float32 takes several times as long, so frames in steady noise must not be handed to it.
#include "core/soft_input.h"
#include "frames.h"
#include "kernels/dispatch.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace fastpolar::testing {
namespace {

constexpr int frame_count = 100;

/// Of `frame_count` frames in noise of this sigma, whose values then go through `change`.
template <class Change>
int frames_that_need_floats(const Code& code, float sigma, Change change) {
    std::vector<float> soft = Frames(code, frame_count, sigma).soft;
    std::transform(soft.begin(), soft.end(), soft.begin(), change);
    SoftInput input(code.mother(), find_isa("auto").soft(),
                    soft_type_for(code.mother(), Precision::int8));
    AlignedVector<std::int16_t> frame(input.span());
    int count = 0;
    for (const float* x = soft.data(); x != soft.data() + soft.size(); x += code.n()) {
        count += input.load(x, true, frame.data(), input.measure(x)).needs_floats ? 1 : 0;
    }
    return count;
}

std::vector<Code> codes() {
    return {Code(sound_code(64, 24)), Code(sound_code(256, 200)), Code(sound_code(512, 16)),
            Code(sound_code(512, 240)), Code(sound_code(1024, 970))};
}

TEST(SoftInput, SteadyNoiseOfAnyStrengthStaysInIntegers) {
    for (const Code& code : codes()) {
        int of_floats = 0;
        int of_three_bits = 0;
        for (const float sigma : {0.2F, 0.35F, 0.5F, 0.8F, 30.0F}) {
            const float step = std::max(sigma, 0.5F);
            of_floats += frames_that_need_floats(code, sigma, [](float x) { return x; });
            of_three_bits += frames_that_need_floats(
                code, sigma, [&](float x) { return std::clamp(std::rint(x / step), -3.0F, 3.0F); });
        }
        EXPECT_LE(of_floats, 5) << code.n() << ", " << code.k();
        EXPECT_LE(of_three_bits, 5) << code.n() << ", " << code.k();
    }
}

TEST(SoftInput, ErasuresAndKnownBitsAreNoFading) {
    int count = 0;
    const auto mark = [&](float x) {
        ++count;
        return count % 11 == 0 ? x * INFINITY : count % 13 == 0 ? NAN : x;
    };
    EXPECT_LE(frames_that_need_floats(Code(sound_code(512, 240)), 0.7F, mark), 2);
}

TEST(SoftInput, RayleighFadingNeedsFloats) {
    std::mt19937 random(1); // NOLINT(cert-msc*): the same gains every time
    std::exponential_distribution<float> gain;
    const auto fade = [&](float x) { return x * gain(random); };
    EXPECT_GE(frames_that_need_floats(Code(sound_code(1024, 970)), 0.01F, fade), 98);
}

} // namespace
} // namespace fastpolar::testing
