// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/footprint.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem::gmsk {
namespace {

/// In symbols. An image starts with its burst, but each start is found with an error.
constexpr double start_error = 3;
/// In symbols. A clock that is off by 2% moves the second marker by 4 more.
constexpr double marker_error = start_error + 4;

/// About the share of a burst's power that the matched filter passes so many symbol rates away.
double leak_at(double distance) {
    return std::pow(10, std::min(0.2 - 2 * distance * distance, 0.0));
}

} // namespace

Footprint::Footprint(const Burst& burst, const Link& link)
    : fit(*burst.fit()), is_mirrored(burst.detection().is_mirrored), sps(link.spectra.sps()),
      first(burst.detection().time), end(burst.due(link)),
      marker(first + std::llround((fit.clearer() * second_marker + marker_symbols / 2.0) * sps)),
      power(fit.powers[fit.clearer()]),
      frequency(burst.detection().frequency * sps / Spectrogram::channel_bins),
      sample_rate(sps * link.spectra.decimation()) {}

bool Footprint::accounts_for(const Footprint& other) const {
    return other.marker > first && other.marker < end &&
           other.power < 2 * power * leak_at(distance_to(other));
}

bool Footprint::starts_with(const Footprint& other) const {
    return std::abs(lead_over(other)) < start_error;
}

bool Footprint::shares_a_marker_with(const Footprint& other) const {
    return starts_with(other) ||
           std::abs(std::abs(lead_over(other)) - second_marker) < marker_error;
}

double Footprint::lead_over(const Footprint& other) const {
    return static_cast<double>(other.first - first) / sps + other.fit.alignment.delay -
           fit.alignment.delay;
}

double Footprint::distance_to(const Footprint& other) const {
    return std::abs(std::remainder(other.frequency - frequency, sample_rate));
}

} // namespace fastpolar::modem::gmsk
