// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/kernels.h"
#include "modem/psk/format.h"

namespace fastpolar::modem {

/// The cheap test that every point takes, and few of noise pass.
///
/// It correlates with each byte of the preamble: too short a time for the carrier to turn far.
/// Under a preamble, the correlation then turns alike from each byte to the next.
class Screen {
public:
    /// Points are taken in whole groups, and few enough at a time to stay in the cache.
    static constexpr int group = screen_group;
    static constexpr int max_points = 768;
    /// How many more must follow them.
    static constexpr int reach = 2 * preamble_symbols;

    /// Which of the points pass.
    const std::vector<int>& passes(const Sample* points, int count);

private:
    using Row = std::array<float, max_points + reach>;
    /// Rows of real and of imaginary parts.
    using Plane = std::array<Row, 2>;

    void measure_power(const Sample* points, int count);

    alignas(64) Plane points_{};
    Row powers_{};
    /// The differences, and the sums, of points a symbol apart.
    std::array<Plane, 2> pairs_{};
    /// For each group, one over the power under a preamble that starts there.
    std::array<float, max_points / group> scales_{};
    std::array<float, max_points> scores_{};
    std::vector<int> passes_;
};

} // namespace fastpolar::modem
