// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/front_end/whitener.h"
#include "modem/psk/detector.h"

namespace fastpolar::modem {

/// Finds preambles over a range of carrier offsets.
///
/// The range is cut into channels, each as wide as a `Detector` reaches. A channel's matched filter
/// is a slice of the whitened spectrum, turned back into points. This runs up to a frame behind the
/// input, which even the shortest burst allows.
class Search {
public:
    /// `max_offset` is in cycles a sample. It starts at the first whole symbol from `first_sample`
    /// on.
    Search(int sps, double max_offset, std::int64_t first_sample = 0);

    /// The new detections in the input, in order, each only once.
    std::vector<Detection> proceed(const History& input);

    /// No later detection lies before this.
    std::int64_t next_point() const { return next_point_; }

private:
    struct Channel {
        int centre_bin = 0;
        History points;
        Samples overlap; ///< The second half of the last frame.
    };

    static std::vector<Channel> channels_for(double cycles_a_symbol, std::int64_t first_point);
    void filter(const Sample* spectrum, Channel& channel);

    int sps_;
    std::int64_t next_sample_;
    std::int64_t next_point_;
    std::vector<Channel> channels_;
    Whitener whitener_;
    Fft inverse_;
    Detector detector_;
};

} // namespace fastpolar::modem
