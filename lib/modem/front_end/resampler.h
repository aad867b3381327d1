// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/history.h"

namespace fastpolar::modem {

/// Raises a stream's sample rate by any factor. Both streams have their sample 0 at the same time.
class Resampler {
public:
    /// Samples that it needs on each side of one that it makes.
    static constexpr int reach = 8;

    /// `step` is the time between new samples, in old ones: at most 1, which only copies.
    explicit Resampler(double step);

    /// As it was rounded.
    double step() const;
    int lookahead() const;

    /// Appends what the input up to `end` gives. Returns the first sample that it still needs.
    std::int64_t proceed(const History& input, std::int64_t end, History& output);

private:
    std::int64_t step_;         ///< In fixed point, so that it stays exact for months.
    std::int64_t next_ = 0;     ///< The old sample at or before the next new one.
    std::int64_t fraction_ = 0; ///< From there to the new one.
};

} // namespace fastpolar::modem
