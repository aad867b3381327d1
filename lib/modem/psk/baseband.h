// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/detector.h"
#include "modem/psk/excerpt.h"
#include "modem/weighted_sum.h"

#include <array>

namespace fastpolar::modem {

/// The input as one burst needs it: tuned to its carrier and through the matched filter, at two
/// points a symbol whatever the sample rate. Point 0 lies at the input's first sample.
class Baseband {
public:
    Baseband(int sps, const Detection& detection);

    /// The first sample that a burst at this point needs. It may be negative.
    static std::int64_t first_sample_for(std::int64_t point, int sps);
    /// The first that this one still needs.
    std::int64_t next_sample() const { return next_sample_; }

    /// Goes on to the point `end`, or as far as the input allows. Returns where it got to.
    std::int64_t follow(const History& input, std::int64_t end);

    /// The points from `first` on. No later call may ask for earlier ones.
    Excerpt excerpt_from(std::int64_t first);

private:
    void filter(const Sample* samples, int symbols);

    int sps_;
    double step_; ///< Of the carrier, in radians a sample.
    std::int64_t first_point_;
    std::int64_t first_sample_;
    std::int64_t next_sample_;
    Samples tuned_; ///< A batch of the input.
    Samples rows_;  ///< The same, in a row for each sample of a symbol.
    History points_;
};

} // namespace fastpolar::modem
