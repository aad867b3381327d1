// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/modulation.h>
#include <gnuradio/block.h>
#include <gnuradio/fastpolar/pdu_status.h>

namespace gr::fastpolar {

/// Port `in`: PDUs of 1 to 1500 bytes. Out come their bursts of complex samples, with nothing
/// between them. The first sample has the tags `tx_sob`, `packet_len` and one for each entry of the
/// metadata; the last has `tx_eob`. A `tx_time` is passed on in UHD's form.
class FASTPOLAR_API packet_tx : virtual public gr::block, virtual public pdu_status {
public:
    using sptr = std::shared_ptr<packet_tx>;

    /// `max_queue_bytes` of 0 never drops. Throws std::invalid_argument for a bad `sps`.
    static sptr make(const Code& code,
                     ::fastpolar::Modulation modulation = ::fastpolar::Modulation::bpsk,
                     int sps = 4, std::size_t max_queue_bytes = default_max_queue_bytes);
    /// Silence fills each burst up to a multiple of `pad_to` samples, unless that is 0.
    static sptr make(const Code& code, ::fastpolar::Modulation modulation, int sps,
                     std::size_t max_queue_bytes, int pad_to);

    /// Bursts that have left in full.
    virtual std::uint64_t packets() const = 0;
    /// The burst of a payload, without sending it. Throws std::invalid_argument for a bad length.
    virtual std::vector<gr_complex> burst(const std::vector<std::uint8_t>& payload) const = 0;
};

} // namespace gr::fastpolar
