// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief A transmitter of the bursts that sensor nodes send.
#pragma once

#include <gnuradio/fastpolar/packet_tx.h>

namespace gr::fastpolar {

/// \brief Sends each PDU as the GMSK burst of a sensor node.
///
/// It has the ports and tags of packet_tx, and takes payloads of 1 to 112 bytes.
class FASTPOLAR_API gmsk_packet_tx : public packet_tx {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<gmsk_packet_tx>;

    /// \brief Makes the block.
    /// \param bit_rate Bits a second on the air.
    /// \param sample_rate From 2 to 32768 times the bit rate. The ratio need not be whole.
    /// \param max_queue_bytes, pad_to As in packet_tx::make().
    /// \throws std::invalid_argument for a number out of range.
    static sptr make(double bit_rate, double sample_rate,
                     std::size_t max_queue_bytes = default_max_queue_bytes, int pad_to = 0);
};

} // namespace gr::fastpolar
