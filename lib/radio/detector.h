#pragma once

#include "radio/baseband.h"
#include "radio/screen.h"

namespace fastpolar::radio {

/// A place that looks like a preamble.
struct Detection {
    std::int64_t point = 0; ///< The nearest to the peak of the first symbol.
    double delay = 0;       ///< From there to the peak, in symbols.
    double frequency = 0;   ///< In radians a symbol.
    float match = 0;        ///< The share of the power there that the preamble explains.
};

/// Finds preambles by the share of the power that they explain, which no gain or DC offset alters.
/// The points that pass the screen are searched over frequency.
class Detector {
public:
    /// Looks at every new point that has a whole preamble's length after it.
    std::vector<Detection> search(const Baseband& baseband);

    /// No later detection lies before this.
    std::int64_t next_point() const { return next_; }

private:
    Screen screen_;
    std::int64_t next_ = 1;
};

} // namespace fastpolar::radio
