// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/footprint.h"

#include <list>

namespace fastpolar::modem::gmsk {

/// The bursts under way.
///
/// One signal is detected many times: beside its frequency, mirrored, with one marker taken for the
/// other, and wherever its data resembles a marker. So the strongest fit goes first, and when it is
/// decoded, the others that it accounts for are dropped without any work.
///
/// A radio also makes images of a burst at other frequencies, when its I and Q are unequal or when
/// it clips. An image can be as strong as the burst, but it has the burst's start and its bits.
class Traffic {
public:
    void admit(const Detection& detection);

    /// Takes every step that the spectrogram allows, and appends the bursts that end.
    void proceed(Link& link, std::vector<Reception>& ended);

    bool is_empty() const;
    /// The time of the earliest burst that may yet be reported, or `otherwise` if that is earlier.
    std::int64_t earliest_time(std::int64_t otherwise) const;
    void forget_before(std::int64_t time);

private:
    struct Ended {
        Footprint footprint;
        Reception reception;
        bool is_pending = false; ///< It failed, and may yet prove to be part of another burst.
    };

    std::int64_t earliest_under_way(std::int64_t otherwise) const;
    void fit_markers(Link& link);
    bool is_ready(const Burst& burst, const Link& link) const;
    bool is_part_of_a_packet(const Footprint& footprint) const;
    /// Appends a packet at once, unless it is a copy. A failure is left pending.
    void conclude(const Burst& burst, Outcome outcome, Link& link, std::vector<Reception>& ended);
    /// Appends each failure that is a burst of its own, once the others at its time have ended.
    void report_failures(std::vector<Reception>& ended);

    /// Whether a burst has a mirror image far from itself, which shows that the radio distorts.
    bool has_mirror_image(const Footprint& burst) const;
    /// Whether the mirrored signals at a packet's time are clearly stronger than the upright ones.
    bool shows_a_swap(const Footprint& packet) const;
    /// Whether a packet is an echo or an image of an earlier one.
    bool is_copy(const Ended& packet, const Ended& earlier) const;
    /// Whether a failure is only an image or a part of a clearer burst.
    bool is_stray(const Ended& failure, const Ended& clearer) const;

    std::list<Footprint> seen_; ///< Every recent burst, as it was when its markers were fitted.
    std::list<Burst> detected_;
    std::list<Burst> fitted_; ///< The strongest first.
    /// Those that may be found again: first the decoded ones, then the failures from the clearest.
    std::list<Ended> ended_;
};

} // namespace fastpolar::modem::gmsk
