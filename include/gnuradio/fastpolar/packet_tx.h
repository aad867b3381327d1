// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The packet modem's transmitter.
#pragma once

#include <fastpolar/modulation.h>
#include <gnuradio/block.h>
#include <gnuradio/fastpolar/pdu_status.h>

namespace gr::fastpolar {

/// \brief Sends each PDU as a burst, with a preamble and a header.
///
/// - Message port `in`: PDUs of 1 to 1500 bytes.
/// - Output 0: their bursts of complex samples, with nothing between them.
///
/// A burst's first sample has the tags `tx_sob`, `packet_len` and one for each entry of the
/// metadata; its last has `tx_eob`. A `tx_time` is passed on in UHD's form.
class FASTPOLAR_API packet_tx : virtual public gr::block, virtual public pdu_status {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<packet_tx>;

    /// \brief Makes the block.
    /// \param code The code of the payload, which spans as many frames as it needs.
    /// \param modulation The receiver must be set to the same.
    /// \param sps Samples a symbol, from 2 to 256.
    /// \param max_queue_bytes The oldest PDUs go once about this much waits; 0 never drops.
    /// \throws std::invalid_argument for a number out of range.
    static sptr make(const Code& code,
                     ::fastpolar::Modulation modulation = ::fastpolar::Modulation::bpsk,
                     int sps = 4, std::size_t max_queue_bytes = default_max_queue_bytes);
    /// \brief Makes the block for a radio that sends only whole buffers.
    /// \param code, modulation, sps, max_queue_bytes As in the other make().
    /// \param pad_to Silence fills each burst up to a multiple of this many samples: up to 2^24, or
    /// 0 for none.
    /// \throws std::invalid_argument for a number out of range.
    static sptr make(const Code& code, ::fastpolar::Modulation modulation, int sps,
                     std::size_t max_queue_bytes, int pad_to);

    /// Bursts that have left in full.
    virtual std::uint64_t packets() const = 0;
    /// \brief The burst of a payload, without sending it.
    /// \param payload From 1 to 1500 bytes.
    /// \throws std::invalid_argument for any other length.
    virtual std::vector<gr_complex> burst(const std::vector<std::uint8_t>& payload) const = 0;
};

} // namespace gr::fastpolar
