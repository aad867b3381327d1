// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace fastpolar::simulation {

/// What a stream of random numbers is for.
enum class Use : std::uint64_t { payload, channel };

/// SplitMix64, started from the seed, the frame's number and the use, and from nothing else.
class FrameRandom {
public:
    FrameRandom(std::uint64_t seed, std::uint64_t frame, Use use)
        : state_(mix(mix(seed + step) + step * (2 * frame + static_cast<std::uint64_t>(use)))) {}

    std::uint64_t next() { return mix(state_ += step); }

private:
    static constexpr std::uint64_t step = 0x9e3779b97f4a7c15;

    static std::uint64_t mix(std::uint64_t x) {
        x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
        x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
        return x ^ (x >> 31);
    }

    std::uint64_t state_;
};

} // namespace fastpolar::simulation
