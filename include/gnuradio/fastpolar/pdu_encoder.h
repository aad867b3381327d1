// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/fastpolar/pdu_status.h>

namespace gr::fastpolar {

/// Port `in`: byte PDUs of one or more payloads. Port `out`: their codewords, a bit a byte, with
/// the same metadata.
class FASTPOLAR_API pdu_encoder : virtual public gr::block, virtual public pdu_status {
public:
    using sptr = std::shared_ptr<pdu_encoder>;

    /// `max_queue_bytes` of 0 never drops.
    static sptr make(const Code& code, Payload format = Payload::bits,
                     std::size_t max_queue_bytes = default_max_queue_bytes);

    virtual std::uint64_t frames() const = 0;
};

} // namespace gr::fastpolar
