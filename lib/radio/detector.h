#pragma once

#include "radio/baseband.h"
#include "radio/format.h"

namespace fastpolar::radio {

/// A place that looks like a preamble.
struct Detection {
    std::int64_t point = 0; ///< The nearest to the peak of the first symbol.
    double delay = 0;       ///< From there to the peak, in symbols.
    double frequency = 0;   ///< In radians a symbol.
    float match = 0;        ///< The share of the power there that the preamble explains.
};

/// Finds preambles by the share of the power that they explain, which no gain or DC offset alters.
///
/// Each point is correlated with each byte of the preamble: too short a time for the carrier to
/// turn far. A cheap test then asks whether it turns alike from each byte to the next. Only the
/// one point in a hundred that passes is searched over frequency.
class Detector {
public:
    /// Looks at every new point that has a whole preamble's length after it.
    std::vector<Detection> search(const Baseband& baseband);

    /// No later detection lies before this.
    std::int64_t next_point() const { return next_; }

private:
    void screen(const Sample* points, int count);
    void measure_power(const Sample* points, int count);
    void correlate_nibbles(const Sample* points, int count);

    std::int64_t next_ = 1;
    /// For each point of a batch: the power under the preamble, less DC, and the cheap test's
    /// score.
    std::vector<float> power_;
    std::vector<float> scores_;

    Samples turns_;
    Samples sums_;
    std::array<Samples, 2> pairs_;
    std::array<Samples, 8> nibbles_;
    std::array<Samples, 2> bytes_;
    Samples turn_;
};

} // namespace fastpolar::radio
