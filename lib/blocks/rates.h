// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/require.h"

#include <cmath>

namespace gr::fastpolar {

inline double checked_rate(double rate, const char* name = "sample_rate") {
    ::fastpolar::require(std::isfinite(rate) && rate > 0, name, " is ", rate,
                         "; it must be above 0");
    return rate;
}

inline double samples_a_bit(double bit_rate, double sample_rate) {
    return checked_rate(sample_rate) / checked_rate(bit_rate, "bit_rate");
}

} // namespace gr::fastpolar
