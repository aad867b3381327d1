// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/decoder_status.h>
#include <gnuradio/sync_block.h>

namespace gr::fastpolar {

/// In: vectors of n floats, at any scale. Out: a payload an item, whether or not its CRC passed,
/// and optionally a byte a frame, 1 if it did.
class FASTPOLAR_API list_crc_decoder : virtual public gr::sync_block,
                                       virtual public decoder_status {
public:
    using sptr = std::shared_ptr<list_crc_decoder>;

    /// Throws std::invalid_argument for a bad option.
    static sptr make(const Code& code, const DecoderOptions& options = {},
                     Payload format = Payload::bits);
};

} // namespace gr::fastpolar
