// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/modulation.h>
#include <gnuradio/fastpolar/api.h>
#include <gnuradio/sync_block.h>

namespace gr::fastpolar {

/// Complex samples in, at any gain. Port `out`: the packets that passed every CRC. Their metadata
/// has `snr_db`, `frequency_offset`, `list_size`, `time`, `sample_offset`, and the burst's tags.
class FASTPOLAR_API packet_rx : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<packet_rx>;

    /// `sample_rate` gives times and frequencies their units, until an `rx_rate` tag does. Throws
    /// std::invalid_argument for a bad argument.
    static sptr make(const Code& code,
                     ::fastpolar::Modulation modulation = ::fastpolar::Modulation::bpsk,
                     int sps = 4, const DecoderOptions& options = {}, double sample_rate = 1);
    /// `max_offset` is the largest carrier offset to search for, in the units of `sample_rate`, and
    /// at most half of it. The search always reaches 4% of the symbol rate.
    static sptr make(const Code& code, ::fastpolar::Modulation modulation, int sps,
                     const DecoderOptions& options, double sample_rate, double max_offset);

    /// Packets that have come out. Any thread may ask.
    virtual std::uint64_t packets() const = 0;
    /// Bursts whose header was decoded and whose payload was not.
    virtual std::uint64_t failures() const = 0;
};

} // namespace gr::fastpolar
