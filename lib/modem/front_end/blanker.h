// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/history.h"

#include <array>

namespace fastpolar::modem {

/// Removes impulses: samples that are far stronger than the recent past, and than most of the
/// next few. The start of a strong burst is only the former, and stays.
class Blanker {
public:
    /// No wanted signal changes much within a quarter of `symbol_samples`.
    explicit Blanker(double symbol_samples);

    /// The samples that must follow one before it can be judged.
    int lookahead() const;

    /// Mends the stream in place, and returns how far it has got. It needs the sample before that.
    std::int64_t proceed(History& stream);

private:
    void mend(Sample* samples, int count);
    void end_stretch();

    int stride_;
    int stretch_;
    std::vector<float> powers_;
    std::array<float, 3> energies_{}; ///< Of the last stretches.
    float energy_ = 0;                ///< Of this one so far.
    float limit_ = 0;
    std::int64_t next_ = 0;
};

} // namespace fastpolar::modem
