// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/history.h"
#include "modem/psk/screen.h"

namespace fastpolar::modem {

/// A place that looks like a preamble.
struct Detection {
    std::int64_t point = 0;    ///< The nearest to the peak of the first symbol.
    double delay = 0;          ///< From there to the peak, in symbols.
    double frequency = 0;      ///< In radians a symbol.
    float match = 0;           ///< The share of the power there that the preamble explains.
    bool is_under_fsk = false; ///< It lies in the stream that an `FskCanceller` gives.
};

/// Finds preambles in the output of a matched filter, by the share of the power that they explain,
/// which no gain alters. The points that pass the screen are searched over frequency.
class Detector {
public:
    /// The largest carrier offset at which it finds them, in cycles a symbol.
    static constexpr double max_offset = 0.04;

    /// How far a search from `first` can go in these points.
    static std::int64_t end_of_search(const History& points, std::int64_t first);

    /// It also looks at the point before `first`.
    std::vector<Detection> search(const History& points, std::int64_t first, std::int64_t end);

private:
    Screen screen_;
};

} // namespace fastpolar::modem
