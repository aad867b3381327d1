// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/pulse.h"

#include "core/require.h"
#include "modem/samples.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {

double pulse(double time) {
    // The formula is 0/0 at three points, and smooth around them.
    constexpr double nudge = 1e-6;
    if (std::abs(time) < nudge / 2 || std::abs(std::abs(time) - 0.25 / roll_off) < nudge / 2) {
        time += nudge;
    }
    const double scaled = 4 * roll_off * time;
    return (std::sin(pi * time * (1 - roll_off)) + scaled * std::cos(pi * time * (1 + roll_off))) /
           (pi * time * (1 - scaled * scaled));
}

double pulse_spectrum(double frequency) {
    const double into_slope = (std::abs(frequency) - (1 - roll_off) / 2) / roll_off;
    return std::cos(pi / 2 * std::clamp(into_slope, 0.0, 1.0));
}

int checked_sps(int sps) {
    constexpr int max_sps = 256;
    require(sps >= 2 && sps <= max_sps, "sps is ", sps, "; it must be from 2 to ", max_sps);
    return sps;
}

} // namespace fastpolar::modem
