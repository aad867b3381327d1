#pragma once

#include "radio/weighted_sum.h"

#include <array>

namespace fastpolar::radio {

/// The recent past of the input after the matched filter, at two points a symbol whatever the
/// sample rate. Point 0 lies at the first sample.
class Baseband {
public:
    /// Points that `read_symbols` needs on each side of a symbol.
    static constexpr int reach = 8;
    static constexpr int max_read = 32;

    /// Throws std::invalid_argument for a bad `sps`.
    explicit Baseband(int sps);

    /// Samples that are NaN, infinite or too large to square count as zero.
    void append(const Sample* samples, int count);
    void forget_before(std::int64_t point);

    /// The first point that is yet to come.
    std::int64_t end() const { return first_ + static_cast<std::int64_t>(points_.size()); }
    const Sample* at(std::int64_t point) const { return &points_[point - first_]; }

    /// Interpolates up to `max_read` values a symbol apart, the first at `offset` points after
    /// `origin`, where a burst has its first symbol. Those that lie outside what is held are zero.
    void read_symbols(std::int64_t origin, double offset, int count, Sample* out) const;

private:
    void filter(const Sample* samples, int symbols);

    int sps_;
    /// For even and odd points, over `rows_`.
    std::array<Terms, 2> filters_;
    Samples input_; ///< From the first sample that the next point needs.
    Samples rows_;  ///< A batch of the input, in a row for each sample of a symbol.
    Samples points_;
    std::int64_t first_ = 0;
};

} // namespace fastpolar::radio
