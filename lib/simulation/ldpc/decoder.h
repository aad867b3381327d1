// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/aligned.h"
#include "simulation/ldpc/code.h"
#include "simulation/ldpc/min_sum.h"

#include <memory>
#include <mutex>

namespace fastpolar::ldpc {

/// A min-sum decoder. Threads that share one take turns.
class Decoder {
public:
    Decoder(std::shared_ptr<const Code> code, const Options& options, const Kernels& kernels);

    /// Takes n LLRs for each frame, positive for a one. NaN is an erasure.
    void decode(const float* llr, std::size_t frames, const Output& output);

    const Code& code() const { return *code_; }
    /// Frames that are decoded at once, in the time of one.
    int batch_frames() const { return kernel_.lanes; }

private:
    std::shared_ptr<const Code> code_;
    Options options_;
    const Kernel& kernel_;
    std::vector<int> offsets_;
    Graph graph_;
    std::mutex mutex_;
    AlignedVector<std::uint8_t> workspace_;
};

} // namespace fastpolar::ldpc
