// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/pulse.h"

#include "core/require.h"

#include <cmath>

namespace fastpolar::modem::gmsk {

double turn_share(double time) {
    const double sigma = std::sqrt(std::log(2.0)) / pi;
    // The integral of a step that the Gaussian filter has smoothed.
    const auto ramp = [&](double t) {
        const double x = t / (sigma * std::sqrt(2.0));
        return t * std::erfc(-x) / 2 + sigma * std::exp(-x * x) / std::sqrt(2 * pi);
    };
    return ramp(time + 0.5) - ramp(time - 0.5);
}

double pulse(double time) {
    double product = 1;
    for (int i = 0; i <= pulse_reach; ++i) {
        product *= std::sin(pi / 2 * turn_share(time + 0.5 + i)) *
                   std::sin(pi / 2 * turn_share(0.5 + i - time));
    }
    return product;
}

double checked_sps(double sps) {
    constexpr int max_sps = 1 << 15;
    require(sps >= 2 && sps <= max_sps, "the sample rate is ", sps,
            " times the bit rate; it must be from 2 to ", max_sps, " times");
    return sps;
}

} // namespace fastpolar::modem::gmsk
