// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/samples.h"

#include <utility>

namespace fastpolar::modem {

/// A stretch of a burst's points, and the symbols that lie between them.
class Excerpt {
public:
    /// Points that `read_symbols` needs on each side of a symbol.
    static constexpr int reach = 8;
    static constexpr int max_read = 32;

    Excerpt(std::int64_t first, Samples points) : first_(first), points_(std::move(points)) {}

    std::int64_t first() const { return first_; }
    const Samples& points() const { return points_; }

    /// Interpolates up to `max_read` values a symbol apart, the first at `offset` points after the
    /// point `origin`. Points outside the excerpt count as zero.
    void read_symbols(std::int64_t origin, double offset, int count, Sample* out) const;
    /// The same for any number.
    Samples symbols(std::int64_t origin, double offset, int count) const;

private:
    std::int64_t first_;
    Samples points_;
};

} // namespace fastpolar::modem
