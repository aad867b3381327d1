// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/aligned.h"
#include "simulation/qam.h"
#include "simulation/random.h"

#include <optional>

namespace fastpolar::simulation {

enum class ChannelKind {
    awgn,
    rayleigh, ///< A new gain for each symbol, known to the receiver.
    block,    ///< The same, but the gain stays for each of `ChannelSpec::blocks` runs of symbols.
    bsc,      ///< The hard decisions of `awgn`.
    bec       ///< A bit is erased with the probability exp(-ecn0).
};

struct ChannelSpec {
    ChannelKind kind = ChannelKind::awgn;
    /// 1 for BPSK. 2 for Gray-mapped QPSK, which is BPSK on each axis with a shared gain.
    /// 4, 6 or 8 for QAM, on all but `bsc` and `bec`.
    int bits_per_symbol = 1;
    double ecn0 = 1; ///< The energy of a sent bit over N0, as a ratio.
    std::uint64_t seed = 0;
    bool is_interleaved = true; ///< For QAM.
    int blocks = 1;             ///< In each frame, for `block`.
};

/// Modulator, channel and demodulator, for frames of `n` bits. For one thread at a time.
class Channel {
public:
    Channel(const ChannelSpec& spec, int n, const ChannelKernels& kernels);

    /// Turns bits, a byte each, into LLRs that are positive for a one.
    void send(std::uint64_t frame, const std::uint8_t* bits, float* llr);

private:
    void draw_exponentials(FrameRandom& random, int count, float* out);
    void draw_noise(FrameRandom& random);
    /// Leaves a power gain for each symbol in `exponentials_`.
    void draw_gains(FrameRandom& random);
    void erase(const std::uint8_t* bits, float* llr);

    ChannelSpec spec_;
    int n_;
    int pairs_;
    float mean_llr_;
    float hard_llr_;
    const ChannelKernels& kernels_;
    std::uint32_t generators_[generator_state_words] = {};
    AlignedVector<std::uint32_t> words_;
    AlignedVector<float> exponentials_;
    AlignedVector<float> noise_;
    std::optional<Qam> qam_;
};

} // namespace fastpolar::simulation
