// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/correlator.h"
#include "modem/gmsk/spectrogram.h"

#include <map>

namespace fastpolar::modem::gmsk {

/// Where a burst may be.
struct Detection {
    std::int64_t time = 0; ///< Of its first symbol, on the spectrogram's clock.
    double frequency = 0;  ///< In bins.
    bool is_mirrored = false;
    float score = 0; ///< The sum for its two markers.
};

/// Finds bursts by their two markers, in the channels that have a hump.
///
/// The markers' scores add. Together they find the weakest burst that can be decoded, and either
/// alone finds a stronger one when something has drowned the other.
class Search {
public:
    explicit Search(const Spectrogram& spectra);

    /// Searches the next block, if the spectrogram has it.
    std::vector<Detection> proceed(Spectrogram& spectra);

    /// No later detection lies before this.
    std::int64_t earliest_time() const;

private:
    /// The last scores of a channel that is being searched, row after row.
    using Scores = std::vector<std::uint8_t>;

    int row_length() const { return marker_distance_ + Correlator::scored; }
    void search(Spectrogram& spectra, int channel, std::int64_t block,
                std::vector<Detection>& found);
    /// Their times count from the block's first score, and their frequencies from the channel.
    std::vector<Detection> peaks_in(const Scores& scores) const;

    Correlator correlator_;
    int marker_distance_; ///< In samples.
    std::int64_t next_block_ = 0;
    std::vector<bool> last_humps_;
    std::map<int, Scores> open_channels_;
};

} // namespace fastpolar::modem::gmsk
