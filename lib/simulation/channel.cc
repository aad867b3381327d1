// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/channel.h"

#include "core/require.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::simulation {
namespace {

/// As good as certain, and finite for every decoder's sake.
constexpr float unerased_llr = 40;

int whole_draws(int count) {
    return (count + generator_count - 1) / generator_count * generator_count;
}

float llr_of_hard_decision(double ecn0) {
    const double crossover = std::max(0.5 * std::erfc(std::sqrt(ecn0)), 1e-300);
    return static_cast<float>(std::log((1 - crossover) / crossover));
}

} // namespace

FASTPOLAR_DISPATCH(ChannelKernels, channel_kernels)

Channel::Channel(const ChannelSpec& spec, int n, const ChannelKernels& kernels)
    : spec_(spec), n_(n), pairs_(2 * whole_draws((n + 3) / 4)),
      mean_llr_(static_cast<float>(4 * spec.ecn0)), hard_llr_(llr_of_hard_decision(spec.ecn0)),
      kernels_(kernels), words_(std::size_t{2} * pairs_), exponentials_(words_.size()),
      noise_(words_.size()) {
    require(spec.blocks >= 1, "blocks is ", spec.blocks, "; it must be at least 1");
    if (spec.bits_per_symbol > 2) {
        require(spec.bits_per_symbol <= 8 && spec.bits_per_symbol % 2 == 0,
                "QAM has 4, 6 or 8 bits");
        qam_.emplace(n, spec.bits_per_symbol, spec.is_interleaved, spec.ecn0, kernels);
    }
}

void Channel::send(std::uint64_t frame, const std::uint8_t* bits, float* llr) {
    FrameRandom random(spec_.seed, frame, Use::channel);
    for (int i = 0; i < generator_state_words; i += 2) {
        const std::uint64_t fresh = random.next();
        generators_[i] = static_cast<std::uint32_t>(fresh);
        generators_[i + 1] = static_cast<std::uint32_t>(fresh >> 32);
    }
    if (spec_.kind == ChannelKind::bec) {
        return erase(bits, llr);
    }
    draw_noise(random);
    const bool fades = spec_.kind == ChannelKind::rayleigh || spec_.kind == ChannelKind::block;
    if (fades) {
        draw_gains(random);
    }
    if (qam_) {
        return qam_->send(bits, noise_.data(), fades ? exponentials_.data() : nullptr, llr);
    }
    if (fades) {
        // Both bits of a QPSK symbol have its gain.
        for (int i = n_ - 1; spec_.bits_per_symbol == 2 && i > 0; --i) {
            exponentials_[i] = exponentials_[i / 2];
        }
        kernels_.fading(bits, noise_.data(), exponentials_.data(), n_, mean_llr_, llr);
        return;
    }
    kernels_.awgn(bits, noise_.data(), n_, mean_llr_, llr);
    if (spec_.kind == ChannelKind::bsc) {
        kernels_.harden(llr, n_, hard_llr_);
    }
}

void Channel::erase(const std::uint8_t* bits, float* llr) {
    const auto limit = static_cast<std::uint32_t>(std::exp(-spec_.ecn0) * 0xffffffff);
    kernels_.draw_words(generators_, 2 * pairs_, words_.data());
    for (int i = 0; i < n_; ++i) {
        llr[i] = static_cast<float>(static_cast<int>(words_[i] >= limit) * (2 * bits[i] - 1)) *
                 unerased_llr;
    }
}

void Channel::draw_exponentials(FrameRandom& random, int count, float* out) {
    kernels_.draw_words(generators_, count, words_.data());
    if (!kernels_.exponentials(words_.data(), count, out)) {
        return;
    }
    for (int i = 0; i < count; ++i) {
        if (words_[i] < tail_word) {
            out[i] = kernels_.tail_exponential(random.next());
        }
    }
}

void Channel::draw_noise(FrameRandom& random) {
    draw_exponentials(random, pairs_, exponentials_.data());
    kernels_.draw_words(generators_, pairs_ / 2, words_.data());
    kernels_.normals(exponentials_.data(), words_.data(), 2 * pairs_, noise_.data());
}

// The power gain of a Rayleigh channel is exponential.
void Channel::draw_gains(FrameRandom& random) {
    draw_exponentials(random, spec_.bits_per_symbol == 1 ? 2 * pairs_ : pairs_,
                      exponentials_.data());
    const std::int64_t symbols = (n_ + spec_.bits_per_symbol - 1) / spec_.bits_per_symbol;
    if (spec_.kind == ChannelKind::block && spec_.blocks < symbols) {
        for (std::int64_t i = symbols - 1; i > 0; --i) {
            exponentials_[i] = exponentials_[i * spec_.blocks / symbols];
        }
    }
}

} // namespace fastpolar::simulation
