// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The packet modem's receiver.
#pragma once

#include <fastpolar/modulation.h>
#include <gnuradio/fastpolar/api.h>
#include <gnuradio/sync_block.h>

namespace gr::fastpolar {

/// \brief Finds the bursts of packet_tx, and decodes them.
///
/// - Input 0: complex samples, at any gain. The tags `rx_time` and `rx_rate` set the clock.
/// - Message port `out`: the packets that passed every CRC.
/// - Message port `symbols`: a PDU of complex symbols for each burst whose header was decoded.
///
/// A packet's metadata has `snr_db`, `frequency_offset`, `list_size`, `time`, `sample_offset`, and
/// the burst's tags.
class FASTPOLAR_API packet_rx : virtual public gr::sync_block {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<packet_rx>;

    /// \brief Makes the block, which searches for carrier offsets of up to 4% of the symbol rate.
    /// \param code, modulation The transmitter's.
    /// \param sps Samples a symbol: any number from 2 to 4096.
    /// \param options The list size and the decoder's other options.
    /// \param sample_rate Above 0. It gives times and frequencies their units, until an `rx_rate`
    /// tag does.
    /// \throws std::invalid_argument for a bad option, or a number out of range.
    /// \throws std::runtime_error if one of the options' `unrolled_libraries` does not load.
    static sptr make(const Code& code,
                     ::fastpolar::Modulation modulation = ::fastpolar::Modulation::bpsk,
                     double sps = 4, const DecoderOptions& options = {}, double sample_rate = 1);
    /// \brief Makes the block with a wider search.
    /// \param code, modulation, sps, options, sample_rate As in the other make().
    /// \param max_offset The largest carrier offset to search for, in the units of `sample_rate`:
    /// from 0 to half of it. The search always reaches 4% of the symbol rate.
    /// \throws std::invalid_argument, std::runtime_error as the other make() does.
    static sptr make(const Code& code, ::fastpolar::Modulation modulation, double sps,
                     const DecoderOptions& options, double sample_rate, double max_offset);

    /// Packets that have come out. Any thread may ask.
    virtual std::uint64_t packets() const = 0;
    /// Bursts that were found but gave no packet, each counted once. Images and noise are left out.
    virtual std::uint64_t failures() const = 0;
};

} // namespace gr::fastpolar
