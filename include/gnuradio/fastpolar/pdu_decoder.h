// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/fastpolar/decoder_status.h>
#include <gnuradio/fastpolar/pdu_status.h>

namespace gr::fastpolar {

/// Port `in`: PDUs of float, double or int8 soft values, one or more frames each. The payloads go
/// to port `out` if every frame passed its CRC, and else to `fail`. The metadata gains `crc_ok`
/// and `list_size`, the largest that a frame needed.
class FASTPOLAR_API pdu_decoder : virtual public gr::block,
                                  virtual public decoder_status,
                                  virtual public pdu_status {
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    /// `max_queue_bytes` of 0 never drops. Throws std::invalid_argument for a bad option.
    static sptr make(const Code& code, const DecoderOptions& options = {},
                     Payload format = Payload::bits,
                     std::size_t max_queue_bytes = default_max_queue_bytes);
};

} // namespace gr::fastpolar
