// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/drift.h"
#include "modem/psk/detector.h"
#include "modem/psk/excerpt.h"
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
        Samples symbols;            ///< Over the amplitude.
        Samples carrier;            ///< Of size one.
        std::vector<float> weights; ///< For each block; below one if it is far too strong.
        State end;
    };

    /// For points that are tuned to the detection's frequency.
    explicit Tracker(const Detection& detection);

    /// Takes the phase and the levels from the preamble, before the opening is read.
    void lock_on(const Excerpt& opening);

    /// Bounds on the points that the next section needs.
    std::int64_t first_point() const;
    std::int64_t end_point(const Section& section) const;

    /// Reads the next section, supposing that the carrier wanders so.
    Reading read(const Excerpt& excerpt, const Section& section, const Wander& wander) const;
    /// Without the carrier, and times the amplitude over the noise power.
    Samples weighted_symbols(const Reading& reading) const;
    /// Moves past the section that was read, whose symbols were these.
    void advance(const Reading& reading, const Samples& sent);

    /// Es/N0 over the sections passed.
    double snr_db() const;
    /// What is left of the carrier offset: its mean over the sections passed, in radians a symbol.
    double frequency() const;

private:
    void measure_levels(const Reading& reading, const Samples& sent);
    /// The point, from `origin_`, of the symbol that lies `symbols` into the next section.
    double offset_of(int symbols, double delay) const;

    std::int64_t origin_;
    std::int64_t passed_ = 0; ///< Symbols.
    State state_;
    double first_phase_ = 0;

    float amplitude_ = 1;
    float noise_ = 1; ///< Its power over the signal's.
    double signal_energy_ = 0;
    double noise_energy_ = 0;
};

} // namespace fastpolar::modem
