// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/demodulator.h"

#include "modem/array_math.h"
#include "modem/powers.h"

#include <cmath>

namespace fastpolar::modem::gmsk {
namespace {

/// Over the median power. Symbols under a louder neighbour count for less.
constexpr float loudest_trusted = 2;
/// In symbols: the slope of the filter's output is taken this far on each side.
constexpr double timing_probe = 0.25;
/// That of the output's peak, over its height, in symbols^-2.
constexpr double peak_curvature = 1.8;
constexpr double largest_stretch = 0.022;

/// Scales symbols to a mean power of 1, and weakens those that something louder has hit.
Powers gains_for(const Samples& symbols) {
    Powers gains = trust_in(symbols, loudest_trusted);
    const float scale = 1 / std::sqrt(quantile(local_means(powers_of(symbols)), 0.5) + least_power);
    for (float& gain : gains) {
        gain *= scale;
    }
    return gains;
}

} // namespace

Demodulator::Demodulator(const NodeModel& model, const MarkerFit& markers)
    : model_(&model), alignment_(markers.best(model.clock_spread).alignment) {}

std::vector<float> Demodulator::llrs() const {
    std::vector<float> llrs(symbols_.size());
    std::transform(symbols_.begin(), symbols_.end(), llrs.begin(), [&](Sample symbol) {
        return 2 * model_->oscillator.confidence * symbol.real();
    });
    return llrs;
}

// One Newton step for the delay and the stretch, with soft decisions for the unknown symbols.
void Demodulator::correct_timing(const Samples& early, const Samples& late, const Levels& known) {
    const auto count = static_cast<int>(symbols_.size());
    const double middle = (count - 1) / 2.0;
    const float confidence = model_->oscillator.confidence;
    double height = 0;
    double slope = 0;
    double slope_moment = 0;
    for (int i = 0; i < count; ++i) {
        const float x = confidence * symbols_[i].real();
        const float level = known[i] != 0 ? known[i] : x / std::sqrt(1 + x * x);
        const double own_slope =
            confidence * level * (late[i] - early[i]).real() / (2 * timing_probe);
        height += level * x;
        slope += own_slope;
        slope_moment += own_slope * (i - middle);
    }
    const double information = peak_curvature * std::max(height, 1.0);
    const double prior = 1 / (model_->clock_spread * model_->clock_spread);
    const double stretch_step =
        (slope_moment - prior * alignment_.stretch) / (information * count * count / 12 + prior);
    const double stretch =
        std::clamp(alignment_.stretch + stretch_step, -largest_stretch, largest_stretch);
    alignment_.delay +=
        std::clamp(slope / information, -0.5, 0.5) - (stretch - alignment_.stretch) * middle;
    alignment_.stretch = stretch;
}

void Demodulator::pass(const Excerpt& excerpt, const Levels& known, int count) {
    symbols_ = excerpt.symbols(alignment_, 0, count);
    const Powers gains = gains_for(symbols_);
    multiply(symbols_.data(), symbols_.data(), gains.data(), count);
    Track track = track_carrier(symbols_, known, model_->oscillator);
    evidence_ = track.evidence;

    multiply(track.carrier.data(), track.carrier.data(), gains.data(), count);
    const auto coherent = [&](double lateness) {
        Alignment moved = alignment_;
        moved.delay += lateness;
        Samples symbols = excerpt.symbols(moved, 0, count);
        multiply_conjugate(symbols.data(), symbols.data(), track.carrier.data(), count);
        return symbols;
    };
    symbols_ = coherent(0);
    correct_timing(coherent(-timing_probe), coherent(timing_probe), known);
    symbols_ = coherent(0);
    alignment_.frequency += track.frequency;
}

void Demodulator::run(const Excerpt& excerpt, const Levels& known) {
    const auto wanted = static_cast<int>(known.size());
    // The timing can be trusted only so far beyond the symbols that it was fitted to.
    for (auto count = 2 * static_cast<int>(symbols_.size()); count > 0 && count < wanted;
         count *= 2) {
        pass(excerpt, known, count);
    }
    pass(excerpt, known, wanted);
}

} // namespace fastpolar::modem::gmsk
