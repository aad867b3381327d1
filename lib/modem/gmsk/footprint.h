// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/burst.h"

namespace fastpolar::modem::gmsk {

/// Where a burst's signal is, as far as is known. Times are on the spectrogram's clock.
struct Footprint {
    /// The burst's markers must have been fitted.
    Footprint(const Burst& burst, const Link& link);

    /// Whether the clearer of the other's markers lies in this burst, and has no more power than
    /// this burst puts at its frequency.
    bool accounts_for(const Footprint& other) const;

    bool overlaps(const Footprint& other) const { return first < other.end && other.first < end; }
    /// Whether the two start as closely together as a burst and its image.
    bool starts_with(const Footprint& other) const;
    /// Whether either marker of one lies at the time of either marker of the other.
    bool shares_a_marker_with(const Footprint& other) const;
    /// Returns the symbols by which the other starts later.
    double lead_over(const Footprint& other) const;
    /// Returns the difference between the frequencies, in symbol rates.
    double distance_to(const Footprint& other) const;

    MarkerFit::Best fit;
    bool is_mirrored;
    double sps;
    std::int64_t first;
    std::int64_t end;
    std::int64_t marker; ///< The time of the middle of the clearer marker.
    double power;        ///< The power of the clearer marker.
    double frequency;    ///< In symbol rates.
    double sample_rate;  ///< In symbol rates. Frequencies wrap around at it.
};

} // namespace fastpolar::modem::gmsk
