// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/api.h>
#include <gnuradio/sync_block.h>

namespace gr::fastpolar {

/// Adds the CRC and encodes. In: a payload an item. Out: vectors of n bytes, a bit each.
class FASTPOLAR_API polar_encoder : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<polar_encoder>;

    static sptr make(const Code& code, Payload format = Payload::bits);

    virtual std::uint64_t frames() const = 0;
};

} // namespace gr::fastpolar
