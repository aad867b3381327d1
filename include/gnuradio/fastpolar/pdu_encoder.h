// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The encoder as a PDU block.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/fastpolar/pdu_status.h>

namespace gr::fastpolar {

/// \brief Adds the CRC to the payloads of each PDU, and encodes them.
///
/// - Message port `in`: byte PDUs of one or more whole payloads.
/// - Message port `out`: their codewords, a bit a byte, with the same metadata.
class FASTPOLAR_API pdu_encoder : virtual public gr::block, virtual public pdu_status {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<pdu_encoder>;

    /// \brief Makes the block.
    /// \param code The same at both ends of the link.
    /// \param format Whether a payload is k bytes of a bit each, or ceil(k / 8) packed bytes.
    /// \param max_queue_bytes The oldest PDUs go once about this much waits; 0 never drops.
    static sptr make(const Code& code, Payload format = Payload::bits,
                     std::size_t max_queue_bytes = default_max_queue_bytes);

    /// Frames encoded so far. Any thread may ask.
    virtual std::uint64_t frames() const = 0;
};

} // namespace gr::fastpolar
