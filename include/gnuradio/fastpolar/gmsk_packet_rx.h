// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The receiver for sensor nodes that have an FSK radio chip.
#pragma once

#include <fastpolar/decoder.h>
#include <gnuradio/fastpolar/packet_rx.h>

namespace gr::fastpolar {

/// \brief Finds GMSK bursts anywhere in a band, several at once, and decodes them.
///
/// It has the ports, the metadata and the counters of packet_rx.
class FASTPOLAR_API gmsk_packet_rx : virtual public packet_rx {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<gmsk_packet_rx>;

    /// \brief Makes the block.
    /// \param bit_rate The nodes'.
    /// \param sample_rate From 2 to 32768 times the bit rate. The ratio need not be whole.
    /// \param options The decoder's. The format is made for a list of 32.
    /// \param max_offset The largest carrier offset to search for, in Hz: up to half of the sample
    /// rate. With 0 it is 40% of the sample rate, but at most 2 MHz.
    /// \throws std::invalid_argument for a bad option, or a number out of range.
    /// \throws std::runtime_error if one of the options' `unrolled_libraries` does not load.
    static sptr make(double bit_rate, double sample_rate, const DecoderOptions& options,
                     double max_offset = 0);
};

} // namespace gr::fastpolar
