// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <deque>

namespace gr::fastpolar {

/// The tags of the samples that a receiver still holds, and the clock that they describe.
class tag_history {
public:
    /// What `rx_time` and `rx_rate` tags have said, from one sample on.
    struct clock {
        std::int64_t sample = 0;
        double seconds = 0;
        double rate = 1;

        double time_of(std::int64_t other) const {
            return seconds + static_cast<double>(other - sample) / rate;
        }
    };

    explicit tag_history(double sample_rate) : d_clocks{{0, 0, sample_rate}} {}

    /// Samples must not fall from one call to the next.
    void add(std::int64_t sample, const pmt::pmt_t& key, const pmt::pmt_t& value);
    void forget_before(std::int64_t sample);

    clock clock_at(std::int64_t sample) const;
    /// A dictionary of the tags from `first` up to `end`, less those that only frame a stream.
    pmt::pmt_t metadata(std::int64_t first, std::int64_t end) const;

private:
    struct entry {
        std::int64_t sample;
        pmt::pmt_t key;
        pmt::pmt_t value;
    };

    std::deque<clock> d_clocks;
    std::deque<entry> d_entries;
};

} // namespace gr::fastpolar
