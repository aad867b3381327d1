// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/api.h>
#include <gnuradio/fec/generic_encoder.h>

namespace gr::fastpolar {

/// An encoder for GNU Radio's FEC API, a bit a byte on both sides. In the tagged and async blocks
/// it encodes every whole frame of a packet. Give each block its own.
class FASTPOLAR_API fec_encoder : public gr::fec::generic_encoder {
public:
    using sptr = std::shared_ptr<fec_encoder>;

    static sptr make(const Code& code);

    virtual std::uint64_t frames() const = 0;

protected:
    using generic_encoder::generic_encoder;
};

} // namespace gr::fastpolar
