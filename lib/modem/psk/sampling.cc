// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/sampling.h"

#include "core/require.h"
#include "modem/psk/baseband.h"
#include "modem/psk/pulse.h"

#include <cmath>

namespace fastpolar::modem {
namespace {

/// The tracker follows this much without a resampler.
constexpr double small_clock_error = 2e-4;
/// Of the symbols of silence and tails that end a burst, the matched filter and rounding take 8.
/// The filters before the receiver may hold back 4.
constexpr int unused_symbols = pulse_reach + guard_symbols - 8 - 4;

bool is_nearly_whole(double sps) {
    return std::abs(sps / std::round(sps) - 1) <= small_clock_error;
}

/// A lower rate could lose some of the band.
int whole_sps(double sps) {
    return static_cast<int>(is_nearly_whole(sps) ? std::round(sps) : std::ceil(sps));
}

} // namespace

FrontEnd front_end_for(double sps) {
    require(sps >= 2 * (1 - small_clock_error) && sps <= max_received_sps, "sps is ", sps,
            "; it must be from 2 to ", max_received_sps);
    const int whole = whole_sps(sps);
    return {sps, is_nearly_whole(sps) ? 1 : sps / whole, Baseband::first_sample_for(0, whole)};
}

Sampling::Sampling(double input_sps, const FrontEnd& front_end)
    : sps(whole_sps(input_sps)), clock(input_sps / front_end.step() / sps - 1),
      spare_symbols(std::max(
          unused_symbols - static_cast<int>(std::ceil(front_end.latency() / input_sps)), 0)) {}

} // namespace fastpolar::modem
