// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/fft.h"

#include <array>

namespace fastpolar::modem::gmsk {

/// How well the marker fits a block of one channel: at each time, at each frequency within the
/// channel, and with I and Q either way round.
///
/// A score is the correlation's power over what chance would give with the same samples. Noise,
/// data and other signals all score 1 on average, at any gain, and a clean marker about 30.
class Correlator {
public:
    static constexpr int block_samples = 512;
    /// A block has scores for markers whose first symbol is at these of its samples.
    static constexpr int first_scored = 8;
    static constexpr int scored = 384;

    /// A row is one frequency and one way round.
    static constexpr int frequencies = 22;
    static constexpr int rows = 2 * frequencies;
    /// Scores are bytes, in these parts of 1.
    static constexpr int score_parts = 4;

    explicit Correlator(double sps);

    /// In cycles a sample.
    static double frequency_of(int row);
    static bool is_mirrored(int row) { return row >= frequencies; }

    void load(const Samples& block);
    /// Writes `scored` values.
    void score(int row, std::uint8_t* scores);

private:
    void measure_chance(const Sample* filtered);

    double sps_;
    Fft forward_{block_samples, Fft::Direction::forward};
    Fft inverse_{block_samples, Fft::Direction::inverse};
    // Spectra have zero frequency in the middle.
    Samples pulse_;
    std::array<Samples, 2> markers_;
    Samples spectrum_;          ///< Of the block, with room to shift it.
    std::vector<float> scales_; ///< From a power to a score.
};

} // namespace fastpolar::modem::gmsk
