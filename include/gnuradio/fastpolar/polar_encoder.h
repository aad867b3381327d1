// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The encoder as a stream block.
#pragma once

#include <gnuradio/fastpolar/api.h>
#include <gnuradio/sync_block.h>

namespace gr::fastpolar {

/// \brief Adds the CRC and encodes, a frame an item. Tags are kept.
///
/// - Input 0: a payload an item.
/// - Output 0: vectors of n bytes, a bit each.
class FASTPOLAR_API polar_encoder : virtual public gr::sync_block {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<polar_encoder>;

    /// \brief Makes the block.
    /// \param code The same at both ends of the link.
    /// \param format Whether a payload is k bytes of a bit each, or ceil(k / 8) packed bytes.
    static sptr make(const Code& code, Payload format = Payload::bits);

    /// Frames encoded so far. Any thread may ask.
    virtual std::uint64_t frames() const = 0;
};

} // namespace gr::fastpolar
