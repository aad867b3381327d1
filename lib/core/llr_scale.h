// SPDX-License-Identifier: GPL-3.0-or-later
// What a codeword tells about the scale of the soft values that it was received as.
//
// The *distance* of a codeword is the sum of the magnitudes whose signs it contradicts. A *scale*
// turns soft values into LLRs.
#pragma once

#include <cmath>

namespace fastpolar {

/// The mean distance of the word that was sent, if `scale` is right. It falls as the scale rises,
/// and the likeliest scale is the one at which it equals the true distance.
template <class Magnitudes>
double expected_distance(const Magnitudes& magnitudes, double scale) {
    double sum = 0;
    for (const double magnitude : magnitudes) {
        sum += magnitude / (1 + std::exp(static_cast<float>(scale * magnitude)));
    }
    return sum;
}

/// The likeliest scale, within 1%, for a distance above zero. The magnitudes are finite.
template <class Magnitudes>
double likeliest_scale(const Magnitudes& magnitudes, double distance) {
    // No value adds more than 0.28 / scale to the expected distance.
    double too_large = 0.28 * static_cast<double>(magnitudes.size()) / distance;
    for (double factor = 1 << 10; factor > 1.01; factor = std::sqrt(factor)) {
        if (expected_distance(magnitudes, too_large / factor) < distance) {
            too_large /= factor;
        }
    }
    return too_large;
}

} // namespace fastpolar
