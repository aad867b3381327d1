// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/drift.h"
#include "modem/psk/detector.h"
#include "modem/psk/equaliser.h"
#include "modem/psk/section.h"

namespace fastpolar::modem {

/// Follows the channel of one burst, a section at a time.
/// Soft decisions stand in for the unknown symbols. Once a section is decoded, its true symbols
/// give the levels of the signal and the noise for the next.
class Tracker {
public:
    /// Beliefs at one symbol.
    struct State {
        Drift phase; ///< In radians.
        Drift delay; ///< In symbols.
    };
    /// A section as it was received.
    struct Reading {
        Samples symbols; ///< Over the amplitude.
        Samples carrier; ///< Of size one, unless it fades.
        Powers weights;  ///< Below one where the symbols are far too strong.
        State end;
    };

    /// For points that are tuned to the detection's frequency. A symbol is expected to last longer
    /// than two points by the share `clock`.
    Tracker(const Detection& detection, double clock);

    /// Takes the phase and the levels from the preamble, before the opening is read.
    Lesson lock_on(const Excerpt& opening);

    /// Where the next section starts and ends.
    std::int64_t first_point() const;
    std::int64_t end_point(const Section& section) const;

    /// Reads the next section, supposing that the carrier wanders so.
    Reading read(const Excerpt& excerpt, const Pattern& pattern, const Wander& wander) const;
    /// Whether it is as strong throughout as was expected.
    bool is_steady(const Reading& reading) const;
    /// Whether a carrier with much freedom would only follow the noise.
    bool is_weak() const;
    /// Replaces a reading's carrier with one that fades. See `follow_fading`.
    void refit_for_fading(Reading& reading, Pattern pattern, double agility) const;
    /// For symbols that have been freed of the channel by other means.
    Reading as_reading(Samples symbols) const;

    /// Moves past the section that was read, whose symbols were these. `excerpt` has its points
    /// before any equaliser. A short section makes no lesson.
    std::optional<Lesson> advance(const Reading& reading, const Samples& sent, Excerpt&& excerpt);
    /// Moves past a section that was not decoded.
    void skip(const Reading& reading);

    /// Forgets what it has learnt of the symbol clock, as echoes will have misled it.
    void doubt_timing();
    /// Its power over the signal's, as an equaliser will leave it.
    void expect_noise(float noise) { noise_ = noise; }

    /// The symbols' amplitude in the input's units, which compares between bursts.
    float amplitude() const { return amplitude_; }
    /// Es/N0 over the sections passed.
    double snr_db() const;
    /// What is left of the carrier offset: its mean over the sections passed, in radians a symbol.
    double frequency() const;

private:
    void measure_levels(const Reading& reading, const Samples& sent);
    /// The point, from `origin_`, of the symbol that lies `symbols` into the next section.
    double offset_of(int symbols, double delay) const;

    std::int64_t origin_;
    double clock_;
    std::int64_t passed_ = 0; ///< Symbols.
    State state_;
    double first_phase_ = 0;
    Samples lead_; ///< The channel's gain at the last symbols, with their noise.

    float amplitude_ = 1;
    float noise_ = 1; ///< Its power over the signal's.
    double signal_energy_ = 0;
    double noise_energy_ = 0;
};

} // namespace fastpolar::modem
