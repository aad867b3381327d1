// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/markers.h"
#include "modem/gmsk/tracker.h"

namespace fastpolar::modem::gmsk {

/// A guess at how good a node's radio is. The less it allows, the weaker a burst it can follow.
struct NodeModel {
    Oscillator oscillator;
    /// The rms share by which its bit clock is off.
    double clock_spread;
};

/// Gives a burst's symbols under one model. Each call improves the alignment for the next.
class Demodulator {
public:
    Demodulator(const NodeModel& model, const MarkerFit& markers);

    /// Demodulates as many symbols as `known` has.
    void run(const Excerpt& excerpt, const Levels& known);

    const Alignment& alignment() const { return alignment_; }
    double evidence() const { return evidence_; }
    /// With the carrier's phase removed, and a mean power of about 1.
    const Samples& symbols() const { return symbols_; }
    /// Positive for a level of +1.
    std::vector<float> llrs() const;

private:
    void pass(const Excerpt& excerpt, const Levels& known, int count);
    void correct_timing(const Samples& early, const Samples& late, const Levels& known);

    const NodeModel* model_;
    Alignment alignment_;
    double evidence_ = 0;
    Samples symbols_;
};

} // namespace fastpolar::modem::gmsk
