// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/search.h"

namespace fastpolar::modem::gmsk {

/// How a burst differs from its detection.
struct Alignment {
    double delay = 0;     ///< Of the first symbol, in symbols.
    double stretch = 0;   ///< The share by which its symbols are too long.
    double frequency = 0; ///< In radians a symbol.
};

/// The matched filter, for a channel's samples and any time between them.
class MatchedFilter {
public:
    /// Samples that it needs on each side.
    static constexpr int reach = 4;

    explicit MatchedFilter(double sps);

    /// `time` counts from `samples`.
    Sample at(const Sample* samples, double time) const;

private:
    /// Each tap stands twice, for the real and the imaginary part.
    using Taps = std::array<float, std::size_t{4} * reach>;

    std::vector<Taps> phases_;
};

/// The channel of a detected burst, up to one of its symbols. A mirrored burst is put right.
class Excerpt {
public:
    /// The time up to which the spectrogram must have come for so many symbols.
    static std::int64_t end_for(const Detection& detection, double symbols, double sps);
    /// It needs the spectrogram from this long before the detection.
    static constexpr int lead = 16;

    Excerpt(Spectrogram& spectra, const MatchedFilter& filter, const Detection& detection,
            std::int64_t end);

    /// The matched filter's output for some symbols, each turned from its axis to the real one.
    Samples symbols(const Alignment& alignment, int first, int count) const;
    /// What they have been divided by.
    float unit() const { return channel_.unit; }

private:
    const MatchedFilter* filter_;
    double sps_;
    Channel channel_;
    double origin_;    ///< The detection's time among them.
    double frequency_; ///< The detection's, in radians a symbol.
};

} // namespace fastpolar::modem::gmsk
