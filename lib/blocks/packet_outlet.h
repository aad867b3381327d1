// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tag_history.h"
#include "modem/reception.h"

#include <gnuradio/fastpolar/packet_rx.h>

#include <atomic>

namespace gr::fastpolar {

namespace modem = ::fastpolar::modem;

/// The ports, the tags and the counters of any receiver's block.
class packet_outlet : virtual public packet_rx {
public:
    std::uint64_t packets() const override { return d_packets; }
    std::uint64_t failures() const override { return d_failures; }

protected:
    /// Filters may move a burst by `tag_slack` samples against its tags.
    packet_outlet(double sample_rate, double tag_slack);

    /// Keeps the tags of the input's next samples.
    void take_tags(int count);
    void forget_tags_before(std::int64_t sample) { d_tags.forget_before(sample - d_tag_slack); }

    /// Publishes a packet, or counts a failure.
    void report(const modem::Reception& burst);

private:
    void show_symbols(const modem::Samples& symbols);
    void publish(const modem::Reception& packet);

    const pmt::pmt_t d_out = pmt::mp("out");
    const pmt::pmt_t d_symbols = pmt::mp("symbols");
    tag_history d_tags;
    const std::int64_t d_tag_slack;
    /// Unlike nitems_read(), this goes on when a flowgraph is restarted, as a receiver does.
    std::int64_t d_samples = 0;
    std::atomic<std::uint64_t> d_packets{0};
    std::atomic<std::uint64_t> d_failures{0};
    std::uint64_t d_mirrored_packets = 0;
    bool d_has_named_the_swap = false;
};

} // namespace gr::fastpolar
