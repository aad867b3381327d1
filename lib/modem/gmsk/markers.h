// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/excerpt.h"

namespace fastpolar::modem::gmsk {

/// How well a burst's two markers fit at delays and frequencies near its detection.
class MarkerFit {
public:
    explicit MarkerFit(const Excerpt& excerpt);

    struct Best {
        Alignment alignment;
        std::array<float, 2> scores{}; ///< Each marker's, as in a detection.
        /// Of each marker's symbols, with whatever else is there. They compare between bursts.
        std::array<double, 2> powers{};

        float score() const { return scores[0] + scores[1]; }
        /// It says which of two fits to the same signal is the true one.
        double strength() const { return scores[0] * powers[0] + scores[1] * powers[1]; }
        int clearer() const { return scores[1] > scores[0] ? 1 : 0; }
    };

    /// `clock_spread` is the rms share by which the node's clock is thought to be off.
    Best best(double clock_spread) const;

private:
    static constexpr int delays = 33;
    static constexpr int frequencies = 9;

    /// For each marker, frequency and delay.
    std::array<std::array<std::array<float, delays>, frequencies>, 2> scores_{};
    std::array<double, 2> powers_{};
};

} // namespace fastpolar::modem::gmsk
