// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/decisions.h"

#include "modem/array_math.h"

#include <cmath>

namespace fastpolar::modem {
namespace {

/// Of the signal's power. Less noise is no reason to trust a symbol more.
constexpr float negligible_noise = 0.01F;

/// The power by which each symbol misses the nearest that could have been sent.
Powers misses(const Samples& received, const Samples& gains, const Samples& derotated,
              const Pattern& pattern) {
    const auto size = static_cast<int>(received.size());
    Samples rest(size);
    for (int i = 0; i < 2 * size; ++i) {
        parts(rest.data())[i] =
            parts(pattern.known.data())[i] +
            std::copysign(parts(pattern.unknown.data())[i], parts(derotated.data())[i]);
    }
    multiply(rest.data(), rest.data(), gains.data(), size);
    subtract(parts(rest.data()), parts(received.data()), parts(rest.data()), 2 * size);
    return powers_of(rest);
}

} // namespace

float Pattern::mirror_evidence(const Samples& weighted) const {
    float agreement = 0;
    for (std::size_t i = 0; i < known.size(); ++i) {
        agreement += known[i].imag() * weighted[i].imag();
    }
    return -4 * agreement;
}

// The quotient is within 0.025 of tanh.
void decide(Sample* out, const Sample* received, const Pattern& pattern, int first, int count,
            float snr) {
    const float* known = parts(&pattern.known[first]);
    const float* sizes = parts(&pattern.unknown[first]);
    for (int i = 0; i < 2 * count; ++i) {
        const float half_llr = 2 * snr * sizes[i] * parts(received)[i];
        const float x = (std::abs(half_llr + 3) - std::abs(half_llr - 3)) / 2;
        parts(out)[i] = known[i] + sizes[i] * x * (27 + x * x) / (27 + 9 * x * x);
    }
}

Weighted::Weighted(const Samples& received, const Samples& gains, const Pattern& pattern)
    : symbols(received.size()), weights(received.size()) {
    const auto size = static_cast<int>(received.size());
    multiply_conjugate(symbols.data(), received.data(), gains.data(), size);
    const Powers missed = misses(received, gains, symbols, pattern);
    const Powers means = local_means(missed);
    const float signal = energy(gains.data(), size) / static_cast<float>(size);
    // The nearest symbol is not always the true one, and then hides some of the noise.
    const float level = 1.15F * quiet_level(means) + negligible_noise * signal + least_power;
    // Steady noise seldom gets past the level in either measure.
    for (int i = 0; i < size; ++i) {
        const float excess = std::max(means[i] - level, missed[i] / 5);
        weights[i] = 1 / std::max(level, excess);
    }
    multiply(symbols.data(), symbols.data(), weights.data(), size);
    noise = level;
}

} // namespace fastpolar::modem
