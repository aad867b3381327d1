#pragma once

#include "radio/burst.h"

#include <list>

namespace fastpolar::radio {

/// A burst whose header was decoded.
struct Reception {
    Outcome outcome = Outcome::failed;
    Header header;
    Bytes payload; ///< Empty unless it was received.
    std::int64_t first_sample = 0;
    std::int64_t samples = 0;
    double snr_db = 0;           ///< Es/N0.
    double frequency_offset = 0; ///< In cycles a sample.
    int list_size = 0;
    bool is_mirrored = false; ///< I and Q are swapped. The offset has its true sign all the same.
};

/// Turns samples into packets. The search goes on during a burst, so that one which was cut short,
/// or was only noise, never hides the next.
class Receiver {
public:
    /// Throws std::invalid_argument for a bad option or `sps`.
    Receiver(const Code& code, Modulation modulation, int sps, const DecoderOptions& options);

    /// Returns the bursts that these samples end.
    std::vector<Reception> receive(const Sample* samples, std::size_t count);

    /// No later reception starts before this.
    std::int64_t earliest_sample() const;

private:
    void admit(const Detection& detection);
    Reception report(const Burst& burst, Outcome outcome) const;
    std::int64_t first_sample_of(std::int64_t point, double delay) const;

    Link link_;
    int sps_;
    Baseband baseband_;
    Detector detector_;
    std::list<Burst> bursts_; ///< Under way, the oldest first.
};

} // namespace fastpolar::radio
