// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/fading.h"

#include "modem/array_math.h"
#include "modem/drift.h"
#include "modem/oscillator.h"

#include <array>

namespace fastpolar::modem {
namespace {

/// The smoother takes one step for this many symbols.
constexpr int fading_step = 16;
/// The header has no pilots, and each pass with decisions reaches further into it.
constexpr int deciding_passes = 3;
/// Over the median. Rayleigh fading seldom swells further, so the rest is something else.
constexpr float highest_swell = 4;
constexpr double slope_doubt = 0.02;

/// A Kalman smoother on each part of the gain, in a frame that turns with `fading.frequency`.
/// `power` sets its scale.
void smooth_gains(Fading& fading, const Samples& received, const Samples& sent,
                  const Powers& weights, double power, double agility) {
    const auto size = static_cast<int>(received.size());
    Samples turns(size);
    oscillate(turns.data(), size, 0, fading.frequency);
    Samples steady(size);
    multiply_conjugate(steady.data(), received.data(), turns.data(), size);
    Samples trusted(size);
    multiply(trusted.data(), sent.data(), weights.data(), size);

    const Wander wander = {0, agility * power};
    const Drift unknown = {0, 0, 10 * power, slope_doubt * slope_doubt * power};
    std::array<Drift, 2> gain = {unknown, unknown};
    std::vector<std::array<Drift, 2>> steps;
    for (int start = 0; start < size; start += fading_step) {
        const int count = std::min(fading_step, size - start);
        const Sample seen = correlation(&steady[start], &trusted[start], count);
        const double trust = correlation(&sent[start], &trusted[start], count).real();
        for (int part = 0; part < 2; ++part) {
            gain[part] = gain[part].after(fading_step, wander);
            gain[part].correct(2 * (parts(&seen)[part] - trust * gain[part].value), 2 * trust);
        }
        steps.push_back(gain);
    }
    for (auto step = static_cast<int>(steps.size()) - 1; step >= 0; --step) {
        const int start = step * fading_step;
        for (int part = 0; part < 2; ++part) {
            if (start + fading_step < size) {
                steps[step][part].smooth(steps[step + 1][part], fading_step, wander);
            }
            for (int i = 0; i < std::min(fading_step, size - start); ++i) {
                parts(&fading.gains[start + i])[part] =
                    static_cast<float>(steps[step][part].at(i - (fading_step - 1) / 2.0));
            }
        }
    }
    const Sample turn =
        correlation(&fading.gains[fading_step], fading.gains.data(), size - fading_step);
    multiply(fading.gains.data(), fading.gains.data(), turns.data(), size);
    if (std::isfinite(std::norm(turn))) {
        fading.frequency += std::arg(turn) / fading_step;
    }
}

} // namespace

Fading follow_fading(const Samples& received, const Pattern& pattern, double frequency, float noise,
                     double agility) {
    const auto size = static_cast<int>(received.size());
    const Powers heard = local_means(powers_of(received));
    const float power = quantile(heard, 0.5) + least_power;
    Fading fading{Samples(size), frequency};
    const auto follow_known_symbols = [&](float level) {
        Powers weights(size);
        std::transform(heard.begin(), heard.end(), weights.begin(), [&](float local) {
            return 1 / std::max(level, local - highest_swell * power);
        });
        smooth_gains(fading, received, pattern.known, weights, power, agility);
    };
    // The first pass mends both guesses.
    follow_known_symbols(noise);
    follow_known_symbols(Weighted(received, fading.gains, pattern).noise);
    Samples decided(size);
    for (int pass = 0; pass < deciding_passes; ++pass) {
        const Weighted weighted(received, fading.gains, pattern);
        decide(decided.data(), weighted.symbols.data(), pattern, 0, size, 1);
        smooth_gains(fading, received, decided, weighted.weights, power, agility);
    }
    return fading;
}

} // namespace fastpolar::modem
