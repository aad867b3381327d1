// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/front_end/front_end.h"
#include "modem/front_end/fsk_canceller.h"
#include "modem/gmsk/traffic.h"

namespace fastpolar::modem::gmsk {

/// How far to search unless told, in Hz. A radio's filters spoil the outer fifth of its band, and
/// one core can surely do 2 MHz to each side.
constexpr double default_reach(double sample_rate) { return std::min(0.4 * sample_rate, 2e6); }

/// Turns samples into packets, from any number of bursts at once and anywhere in a band.
class Receiver {
public:
    /// `sps` need not be whole. `max_offset` is the largest carrier offset to search for, in cycles
    /// a sample. Throws std::invalid_argument for a bad argument.
    Receiver(double sps, double max_offset, const DecoderOptions& options);

    /// Returns the bursts that these samples end, which takes up to 128 symbols after a burst's
    /// last, or 528 after its first. A failure waits for the other bursts at its time. Samples that
    /// are NaN, infinite or too large to square count as zero.
    std::vector<Reception> receive(const Sample* samples, std::size_t count);

    /// Returns the bursts that the end of the stream ends. Any later samples are a new stream, and
    /// are counted on from this one.
    std::vector<Reception> finish();

    /// No later reception starts before this.
    std::int64_t earliest_sample() const;

private:
    void proceed(const Sample* samples, std::size_t count, std::vector<Reception>& ended);
    std::vector<Reception> counted_from_input(std::vector<Reception> ended) const;
    const History& cleaned(const Sample* samples, int count);
    std::int64_t earliest_time() const { return traffic_.earliest_time(search_.earliest_time()); }

    double sps_;
    std::int64_t silence_added_ = 0; ///< By `finish`, between the streams.
    Link link_;
    FrontEnd front_end_;
    std::optional<FskCanceller> canceller_; ///< Only in a band that is wide enough for one.
    Search search_;
    Traffic traffic_;
};

} // namespace fastpolar::modem::gmsk
