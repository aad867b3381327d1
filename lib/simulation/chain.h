// SPDX-License-Identifier: GPL-3.0-or-later
// The per-frame loop: source, encoder, channel, decoder, count.
#pragma once

#include "simulation/channel.h"
#include "simulation/codecs.h"

#include <vector>

namespace fastpolar::simulation {

/// A frame whose payload came out wrong.
struct FrameError {
    std::int64_t frame;
    std::int64_t bit_errors;
    std::int64_t undetected; ///< 1 if the decoder believed the frame was right.
};

/// Runs `count` frames from number `first`, and returns the wrong ones in order. It stops at the
/// one that makes them `most_errors`.
std::vector<FrameError> run_frames(Codec& codec, Channel& channel, std::uint64_t seed,
                                   std::int64_t first, std::int64_t count, std::size_t most_errors);

} // namespace fastpolar::simulation
