// SPDX-License-Identifier: GPL-3.0-or-later
// Where bits lie among the symbols of a burst.
#pragma once

#include "modem/psk/decisions.h"
#include "modem/psk/format.h"

namespace fastpolar::modem {

/// A run of symbols that is coded and decoded as one: the opening, or a few whole frames.
class Section {
public:
    /// The preamble and the header.
    static Section opening();
    /// The frames from `first_frame` on, as many as make a section, with their pilots.
    static Section frames(const Header& header, const Code& code, int first_frame);

    std::int64_t first_symbol() const { return first_symbol_; }
    int size() const { return static_cast<int>(blank_.size()); }
    int frames() const { return frames_; }
    /// Whether its symbols carry bits on both axes.
    bool is_complex() const { return facts_of(modulation_).bits_per_symbol > 1; }
    int coded_bits() const { return static_cast<int>(slots_.size()); }

    /// The symbols that send these coded bits, a bit a byte.
    Samples symbols(const Bytes& coded) const;
    Pattern pattern() const;
    /// Log-likelihood ratios, positive for 1, from symbols times amplitude over noise power.
    std::vector<float> llrs(const Samples& weighted) const;

    /// The section that a receiver with I and Q swapped would see.
    Section mirrored() const;
    /// Whether it is the first to look different then.
    bool reveals_mirroring() const;

private:
    Section(std::int64_t first_symbol, int frames, Modulation modulation)
        : first_symbol_(first_symbol), frames_(frames), modulation_(modulation) {}

    std::int64_t first_symbol_;
    int frames_;
    Modulation modulation_;
    Samples blank_;          ///< The symbols if every coded bit is zero.
    std::vector<int> slots_; ///< For each coded bit, its place in `parts(blank_)`.
};

/// All the symbols of a burst.
std::int64_t symbol_count(const Header& header, const Code& code);

} // namespace fastpolar::modem
