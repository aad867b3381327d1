// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/tracker.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace fastpolar::modem::gmsk {
namespace {

constexpr int phases = 32;
constexpr int frequencies = 11;
/// The phase is taken to stand still for a step of so many symbols.
constexpr int step_symbols = 8;
/// In a step, the chance of moving to each neighbouring frequency. It allows for a carrier that
/// settles.
constexpr float frequency_change = 0.01F;
/// In a step, the chance of any other jump. It also keeps every state from underflowing.
constexpr float jump = 1e-8F;

/// The least likelihood that a symbol leaves any phase.
constexpr float outlier = 1e-4F;

using Row = std::array<float, phases>;
/// A probability for each frequency and phase.
using Grid = std::array<Row, frequencies>;

const std::array<Sample, phases> phasors = [] {
    std::array<Sample, phases> all;
    for (int i = 0; i < phases; ++i) {
        all[i] = phasor(2 * pi * i / phases);
    }
    return all;
}();

/// A table of it, whose ends are far beyond any likely symbol.
class Exponential {
public:
    Exponential() {
        for (int i = 0; i <= 2 * middle; ++i) {
            table_[i] = std::exp(static_cast<float>(i - middle) / resolution);
        }
    }

    /// Of x and of -x.
    std::pair<float, float> both(float x) const {
        const auto i =
            static_cast<int>(std::clamp<float>(x * resolution, -middle, middle) + (middle + 0.5F));
        return {table_[i], table_[2 * middle - i]};
    }

private:
    static constexpr int resolution = 32;
    static constexpr int middle = 10 * resolution;

    std::array<float, 2 * middle + 1> table_{};
};

/// Multiplies each phase's likelihood by that of a symbol, over its mean for all phases.
void weigh(Row& likelihoods, Sample symbol, float level) {
    static const Exponential exponential;
    constexpr int half = phases / 2;
    const float chance_of_one = (1 + level) / 2;
    Row own;
    float sum = 0;
    for (int i = 0; i < half; ++i) {
        const auto [one, zero] =
            exponential.both(symbol.real() * phasors[i].real() + symbol.imag() * phasors[i].imag());
        own[i] = chance_of_one * one + (1 - chance_of_one) * zero;
        own[i + half] = chance_of_one * zero + (1 - chance_of_one) * one;
        sum += one + zero;
    }
    for (int i = 0; i < phases; ++i) {
        likelihoods[i] *= own[i] * (phases / sum) + outlier;
    }
}

double frequency_of(int row, const Oscillator& oscillator) {
    return (row - (frequencies - 1) / 2.0) * oscillator.frequency_step;
}

/// Carries a grid one step through time.
class Motion {
public:
    /// `direction` is 1 for forward, and -1 for backward.
    Motion(const Oscillator& oscillator, int direction) {
        const double grid_step = 2 * pi / phases;
        const double spread = oscillator.wander * pi / 180 * std::sqrt(step_symbols) / grid_step;
        for (int row = 0; row < frequencies; ++row) {
            const double mean =
                direction * frequency_of(row, oscillator) * step_symbols / grid_step;
            double sum = 0;
            for (int shift = -phases / 2; shift < phases / 2; ++shift) {
                if (const double x = (shift - mean) / spread; std::abs(x) < 4) {
                    moves_[row].push_back({shift, static_cast<float>(std::exp(-x * x / 2))});
                    sum += moves_[row].back().chance;
                }
            }
            for (Move& move : moves_[row]) {
                move.chance /= static_cast<float>(sum);
            }
        }
    }

    Grid after(const Grid& grid) const {
        Grid next;
        for (int row = 0; row < frequencies; ++row) {
            const Row& below = grid[std::max(row - 1, 0)];
            const Row& above = grid[std::min(row + 1, frequencies - 1)];
            // Twice over, since the phase wraps around.
            std::array<float, std::size_t{2} * phases> mixed;
            for (int i = 0; i < phases; ++i) {
                mixed[i] = mixed[i + phases] = (1 - 2 * frequency_change) * grid[row][i] +
                                               frequency_change * (below[i] + above[i]);
            }
            Row sum;
            sum.fill(jump);
            for (const Move& move : moves_[row]) {
                const float* from = &mixed[(phases - move.shift) % phases];
#pragma GCC unroll 32
                for (int i = 0; i < phases; ++i) {
                    sum[i] += move.chance * from[i];
                }
            }
            next[row] = sum;
        }
        return next;
    }

private:
    struct Move {
        int shift;
        float chance;
    };

    std::array<std::vector<Move>, frequencies> moves_;
};

/// Applies a step's likelihoods, and scales the grid to a sum of 1. Returns the sum that it had.
float observe(Grid& grid, const Row& likelihoods) {
    Row sums{};
    for (const Row& row : grid) {
        std::transform(row.begin(), row.end(), sums.begin(), sums.begin(), std::plus<>());
    }
    const float total = std::inner_product(sums.begin(), sums.end(), likelihoods.begin(), 0.0F);
    Row factors;
    // The floor keeps the products clear of denormal numbers, which are slow.
    std::transform(likelihoods.begin(), likelihoods.end(), factors.begin(),
                   [&](float likelihood) { return std::max(likelihood / total, 1e-9F); });
    for (Row& row : grid) {
        std::transform(row.begin(), row.end(), factors.begin(), row.begin(), std::multiplies<>());
    }
    return total;
}

struct Estimate {
    Sample phasor;
    double row = 0;
};

Estimate mean_of(const Grid& past, const Grid& future) {
    Row chances{};
    Row moments{};
    for (int row = 0; row < frequencies; ++row) {
        for (int i = 0; i < phases; ++i) {
            const float chance = past[row][i] * future[row][i];
            chances[i] += chance;
            moments[i] += chance * static_cast<float>(row);
        }
    }
    const float total = std::accumulate(chances.begin(), chances.end(), 0.0F);
    return {std::inner_product(chances.begin(), chances.end(), phasors.begin(), Sample()) / total,
            std::accumulate(moments.begin(), moments.end(), 0.0F) / total};
}

Samples between_steps(const Samples& steps) {
    const auto last = static_cast<float>(steps.size() - 1);
    Samples carrier(steps.size() * step_symbols);
    for (std::size_t i = 0; i < carrier.size(); ++i) {
        const float place =
            std::clamp((static_cast<float>(i) + 0.5F) / step_symbols - 0.5F, 0.0F, last);
        const auto step = static_cast<std::size_t>(std::min(place, last - 1));
        carrier[i] =
            steps[step] + (place - static_cast<float>(step)) * (steps[step + 1] - steps[step]);
    }
    return carrier;
}

} // namespace

Track track_carrier(const Samples& symbols, const Levels& known, const Oscillator& oscillator) {
    const std::size_t steps = symbols.size() / step_symbols;
    Row ones;
    ones.fill(1);
    std::vector<Row> likelihoods(steps, ones);
    for (std::size_t i = 0; i < symbols.size(); ++i) {
        weigh(likelihoods[i / step_symbols], oscillator.confidence * symbols[i], known[i]);
    }
    Grid even;
    even.fill(ones);
    observe(even, ones);

    Track track;
    const Motion forward(oscillator, 1);
    std::vector<Grid> pasts;
    pasts.reserve(steps);
    for (std::size_t step = 0; step < steps; ++step) {
        pasts.push_back(step == 0 ? even : forward.after(pasts.back()));
        track.evidence += std::log(observe(pasts.back(), likelihoods[step]));
    }

    const Motion backward(oscillator, -1);
    Samples means(steps);
    Grid future = even;
    double rows = 0;
    for (std::size_t step = steps; step-- > 0;) {
        const Estimate estimate = mean_of(pasts[step], future);
        means[step] = estimate.phasor;
        rows += estimate.row;
        observe(future, likelihoods[step]);
        future = backward.after(future);
    }
    track.carrier = between_steps(means);
    track.frequency =
        frequency_of(0, oscillator) + rows / static_cast<double>(steps) * oscillator.frequency_step;
    return track;
}

} // namespace fastpolar::modem::gmsk
