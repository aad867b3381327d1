// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/front_end/whitener.h"

#include "modem/array_math.h"
#include "modem/spectrum.h"

#include <array>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int runs = 16;
/// No run stays stronger than this times the quietest stretch. Steady noise is within that.
constexpr float widest_range = 6;
/// In runs. A shorter dip is two carriers that beat, and levelling those would spread them.
constexpr int stretch_runs = 7;

/// A level is taken over three blocks: a bin's own, and two on one side.
constexpr int margin_blocks = 2;
/// Over the level. Few bins of noise exceed it, and those lose little.
constexpr float highest_bin = 6;

/// The mean of three blocks of powers, as it would be without any peaks narrower than a block. The
/// powers of noise are exponential, so the least of three has a third of their mean.
float level_between_peaks(const float* powers) {
    constexpr int block = Whitener::block_bins;
    float sum = 0;
    for (int i = 0; i < block; ++i) {
        sum += std::min({powers[i], powers[i + block], powers[i + 2 * block]});
    }
    return 3 * sum / block;
}

} // namespace

Whitener::Whitener(int frame_samples, int side_bins)
    : window_(hann_window(frame_samples)), fft_(frame_samples, Fft::Direction::forward),
      bins_(std::size_t{2} * (side_bins + margin_blocks * block_bins)), powers_(bins_.size()),
      levels_(bins_.size() / block_bins - margin_blocks) {}

void Whitener::level_in_time(const Sample* frame) {
    const int run = fft_.size() / runs;
    std::array<float, runs> energies{};
    for (std::ptrdiff_t i = 0; i < runs; ++i) {
        energies[i] = energy(frame + i * run, run) + least_power;
    }
    float limit = INFINITY;
    for (auto* first = energies.begin(); first + stretch_runs <= energies.end(); ++first) {
        limit = std::min(limit, widest_range * *std::max_element(first, first + stretch_runs));
    }
    multiply(fft_.in(), frame, window_.data(), fft_.size());
    for (std::ptrdiff_t i = 0; i < runs; ++i) {
        scale(fft_.in() + i * run, 1 / std::sqrt(std::max(energies[i], limit)), run);
    }
}

void Whitener::cut_peaks() {
    powers(powers_.data(), bins_.data(), static_cast<int>(bins_.size()));
    for (std::size_t block = 0; block < levels_.size(); ++block) {
        levels_[block] = level_between_peaks(&powers_[block * block_bins]);
    }
    for (std::size_t block = margin_blocks; block < levels_.size(); ++block) {
        // The higher side counts, or the edge of a strong burst's band would pass for a peak.
        const float limit = highest_bin * std::max(levels_[block - margin_blocks], levels_[block]);
        for (std::size_t i = block * block_bins; i < (block + 1) * block_bins; ++i) {
            if (powers_[i] > limit) {
                bins_[i] *= (limit / powers_[i]) * (limit / powers_[i]);
            }
        }
    }
}

const Sample* Whitener::spectrum_of(const Sample* frame) {
    level_in_time(frame);
    copy_around_zero(fft_.run(), fft_.size(), bins_);
    cut_peaks();
    return &bins_[bins_.size() / 2];
}

} // namespace fastpolar::modem
