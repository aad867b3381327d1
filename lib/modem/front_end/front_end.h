// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/front_end/blanker.h"
#include "modem/front_end/resampler.h"

namespace fastpolar::modem {

/// Makes a radio's samples fit to search and demodulate, whatever the modulation: finite, free of
/// impulses, and at a rate of the receiver's choice. Carriers are left to `Whitener` while
/// searching, and to `cancel_carriers` once a burst is found.
class FrontEnd {
public:
    /// `symbol_samples` counts input samples, and so does `step`, the time between output samples.
    /// The output has silence from `first`, which is negative, up to its sample 0.
    FrontEnd(double symbol_samples, double step, std::int64_t first);

    double step() const { return resampler_.step(); }
    /// The input samples by which the output lags.
    int latency() const { return blanker_.lookahead() + resampler_.lookahead(); }

    /// Samples that are NaN, infinite or too large to square count as zero.
    void take(const Sample* samples, int count);

    const History& output() const { return output_; }
    void forget_before(std::int64_t index) { output_.forget_before(index); }

private:
    History input_{-Resampler::reach};
    Blanker blanker_;
    Resampler resampler_;
    History output_;
};

} // namespace fastpolar::modem
