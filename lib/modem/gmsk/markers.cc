// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/markers.h"

#include "modem/array_math.h"
#include "modem/gmsk/format.h"
#include "modem/oscillator.h"

namespace fastpolar::modem::gmsk {
namespace {

/// In symbols. The delays reach as far as a clock that is off by 2% moves the other marker.
constexpr double delay_step = 0.25;
/// In radians a symbol.
constexpr double radians_step = 0.012;

double from_middle(int index, int count) { return index - (count - 1) / 2.0; }

} // namespace

MarkerFit::MarkerFit(const Excerpt& excerpt) {
    std::array<std::array<Sample, marker_symbols>, frequencies> patterns;
    for (int f = 0; f < frequencies; ++f) {
        oscillate(patterns[f].data(), marker_symbols, 0,
                  from_middle(f, frequencies) * radians_step);
        for (int i = 0; i < marker_symbols; ++i) {
            patterns[f][i] *= marker_level(i);
        }
    }
    for (int marker = 0; marker < 2; ++marker) {
        for (int d = 0; d < delays; ++d) {
            const Samples symbols = excerpt.symbols({from_middle(d, delays) * delay_step},
                                                    marker * second_marker, marker_symbols);
            const float chance = energy(symbols.data(), marker_symbols) + least_power;
            powers_[marker] += chance * std::pow(excerpt.unit(), 2);
            for (int f = 0; f < frequencies; ++f) {
                scores_[marker][f][d] =
                    std::norm(correlation(symbols.data(), patterns[f].data(), marker_symbols)) /
                    chance;
            }
        }
    }
}

MarkerFit::Best MarkerFit::best(double clock_spread) const {
    Best best;
    double highest = 0;
    for (int first = 0; first < delays; ++first) {
        for (int second = 0; second < delays; ++second) {
            const double stretch = (second - first) * delay_step / second_marker;
            const double doubt = stretch * stretch / (2 * clock_spread * clock_spread);
            for (int f = 0; f < frequencies; ++f) {
                const double score = scores_[0][f][first] + scores_[1][f][second] - doubt;
                if (score > highest) {
                    highest = score;
                    const double delay =
                        from_middle(first, delays) * delay_step - stretch * marker_symbols / 2;
                    best = {{delay, stretch, from_middle(f, frequencies) * radians_step},
                            {scores_[0][f][first], scores_[1][f][second]},
                            powers_};
                }
            }
        }
    }
    return best;
}

} // namespace fastpolar::modem::gmsk
