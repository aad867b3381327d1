// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The decoder as a PDU block.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/fastpolar/decoder_status.h>
#include <gnuradio/fastpolar/pdu_status.h>

namespace gr::fastpolar {

/// \brief Decodes the frames of each PDU.
///
/// - Message port `in`: PDUs of float, double or int8 soft values, one or more whole frames each.
/// - Message port `out`: the payloads, if every frame passed its CRC.
/// - Message port `fail`: the payloads, if not.
///
/// The metadata gains `crc_ok` and `list_size`, the largest that a frame needed. If the code has
/// several RNTIs it gains `rnti`, which is a vector if there are several frames. With soft output
/// it gains `probability`, that every frame is right, and `llr`.
class FASTPOLAR_API pdu_decoder : virtual public gr::block,
                                  virtual public decoder_status,
                                  virtual public pdu_status {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<pdu_decoder>;

    /// \brief Makes the block.
    /// \param code The same at both ends of the link.
    /// \param options The list size and the decoder's other options.
    /// \param format Whether a payload is k bytes of a bit each, or ceil(k / 8) packed bytes.
    /// \param max_queue_bytes The oldest PDUs go once about this much waits; 0 never drops.
    /// \param is_soft Whether it has soft output. The input must then be true LLRs.
    /// \throws std::invalid_argument for a bad option.
    /// \throws std::runtime_error if one of the options' `unrolled_libraries` does not load.
    static sptr make(const Code& code, const DecoderOptions& options = {},
                     Payload format = Payload::bits,
                     std::size_t max_queue_bytes = default_max_queue_bytes, bool is_soft = false);
};

} // namespace gr::fastpolar
