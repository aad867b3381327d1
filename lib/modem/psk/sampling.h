// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/front_end/front_end.h"

namespace fastpolar::modem {

constexpr int max_received_sps = 4096;

/// One that gives a whole number of samples a symbol, or very nearly. Throws std::invalid_argument
/// for a bad `sps`.
FrontEnd front_end_for(double sps);

/// How a burst lies in the samples that such a front end gives.
struct Sampling {
    Sampling(double input_sps, const FrontEnd& front_end);

    int sps;
    double clock; ///< The share by which a symbol lasts longer than that.
    /// How many symbols past a burst's last can be had without waiting for more than the burst.
    int spare_symbols;
};

} // namespace fastpolar::modem
