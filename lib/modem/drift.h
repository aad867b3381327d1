// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace fastpolar::modem {

/// The variance that a quantity and its slope each gain in a symbol.
struct Wander {
    double value = 0;
    double slope = 0;
};

/// A Kalman filter's belief in a quantity that drifts: the carrier's phase, or the symbols' delay.
struct Drift {
    double value = 0;
    double slope = 0; ///< For each symbol.
    double value_variance = 0;
    double slope_variance = 0;
    double covariance = 0;

    double at(double symbols) const { return value + slope * symbols; }

    Drift after(double symbols, const Wander& wander) const {
        const double moved = covariance + symbols * slope_variance;
        return {at(symbols), slope, value_variance + symbols * (covariance + moved + wander.value),
                slope_variance + symbols * wander.slope, moved};
    }

    /// Takes the log-likelihood's derivative at `value`, and its expected curvature.
    void correct(double score, double information) {
        const double shrink = 1 / (1 + information * value_variance);
        slope_variance -= covariance * covariance * information * shrink;
        value_variance *= shrink;
        covariance *= shrink;
        value += value_variance * score;
        slope += covariance * score;
    }

    /// The Rauch-Tung-Striebel step: takes what hindsight says of a time `symbols` later.
    void smooth(const Drift& later, double symbols, const Wander& wander) {
        const Drift guess = after(symbols, wander);
        const double value_miss = later.value - guess.value;
        const double slope_miss = later.slope - guess.slope;
        const double determinant =
            guess.value_variance * guess.slope_variance - guess.covariance * guess.covariance;
        const double value_pull =
            (guess.slope_variance * value_miss - guess.covariance * slope_miss) / determinant;
        const double slope_pull =
            (guess.value_variance * slope_miss - guess.covariance * value_miss) / determinant +
            symbols * value_pull;
        value += value_variance * value_pull + covariance * slope_pull;
        slope += covariance * value_pull + slope_variance * slope_pull;
    }
};

} // namespace fastpolar::modem
