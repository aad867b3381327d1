// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/burst.h"

#include <list>

namespace fastpolar::modem::gmsk {

/// The bursts under way.
///
/// One signal is detected many times: beside its frequency, mirrored, with one marker taken for the
/// other, and wherever its data resembles a marker. So the strongest fit goes first, and when it is
/// decoded, the others that it accounts for are dropped without any work.
class Traffic {
public:
    void admit(const Detection& detection);

    /// Takes every step that the spectrogram allows, and appends the bursts that end.
    void proceed(Link& link, std::vector<Reception>& ended);

    bool is_empty() const { return detected_.empty() && fitted_.empty(); }
    /// The time of the earliest burst under way, or `otherwise` if that is earlier.
    std::int64_t earliest_time(std::int64_t otherwise) const;
    void forget_before(std::int64_t time);

private:
    /// Where a burst's signal is, as far as is known.
    struct Footprint {
        Footprint(const Burst& burst, const Link& link);

        /// Whether the clearer of the other's markers lies in this burst, and has no more power
        /// than this burst puts at its frequency.
        bool accounts_for(const Footprint& other) const;

        /// Whether the other is at the same time, and close in frequency or weak enough for an
        /// image.
        bool may_cause(const Footprint& other) const;
        double distance_to(const Footprint& other) const;

        std::int64_t first;
        std::int64_t end;
        std::int64_t marker; ///< The middle of the clearer one.
        float score;         ///< Of both markers.
        double power;        ///< Of the clearer marker.
        double frequency;    ///< In symbol rates.
        double sample_rate;  ///< The same. Frequencies wrap around at it.
    };

    struct Ended {
        Footprint footprint;
        Reception reception;
    };

    void fit_markers(Link& link);
    bool is_ready(const Burst& burst, const Link& link) const;
    bool is_part_of_a_packet(const Footprint& footprint) const;
    bool is_copy(const Ended& packet) const;
    /// Whether a failure is only that of a chance detection, in or before a clearer burst.
    bool is_stray(const Footprint& failure, const Link& link) const;

    std::list<Burst> detected_;
    std::list<Burst> fitted_; ///< The strongest first.
    std::deque<Ended> ended_; ///< Those that may be found again.
};

} // namespace fastpolar::modem::gmsk
