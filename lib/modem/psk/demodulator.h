// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/baseband.h"
#include "modem/psk/sampling.h"
#include "modem/psk/tracker.h"

namespace fastpolar::modem {

/// Gives the soft values of a burst, a section at a time. The first attempt at a section supposes
/// the channel that worked last, and later ones try echoes, other carriers and fading.
class Demodulator {
public:
    struct Attempt {
        std::vector<float> llrs;
        Tracker::Reading reading;
        std::size_t model = 0;
        bool is_mirrored = false;
        bool is_equalised = false;
    };

    /// `is_mirrored` is a guess at whether I and Q are swapped.
    Demodulator(const Detection& detection, const Sampling& sampling, bool is_mirrored);

    /// Whether the whole section is there. At least `later_symbols` follow it in the burst.
    bool takes(const History& input, const Section& section, std::int64_t later_symbols);

    /// Switches the equaliser on if it would help, and says if it did.
    bool finds_echoes();
    /// At the section that was taken, until no way is left to try.
    std::optional<Attempt> next_attempt();

    /// Moves past the section, whose coded bits were these.
    void advance(const Attempt& attempt, const Bytes& coded);
    /// Moves past a section that was not decoded.
    void skip(const Attempt& attempt);

    /// The first sample of the input that it still needs.
    std::int64_t next_sample() const { return baseband_.next_sample(); }
    const Tracker& tracker() const { return tracker_; }
    bool is_mirrored() const { return is_mirrored_; }

private:
    void equalise(const Equaliser& equaliser);
    bool is_worth_trying(std::size_t model) const;
    Attempt attempt(const Section& section, const Pattern& pattern, std::size_t model) const;

    int spare_symbols_;
    Baseband baseband_;
    Tracker tracker_;
    bool is_mirrored_;
    std::size_t model_ = 0;          ///< The one that worked last.
    std::optional<Section> section_; ///< As it is expected to arrive.
    Pattern pattern_;
    std::size_t attempts_ = 0;
    bool is_steady_ = true;
    std::optional<Excerpt> excerpt_;
    std::optional<Excerpt> equalised_; ///< Once there is one, every later section has one.
    std::optional<Lesson> lesson_;
};

} // namespace fastpolar::modem
