// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The encoder for GNU Radio's FEC API.
#pragma once

#include <gnuradio/fastpolar/api.h>
#include <gnuradio/fec/generic_encoder.h>

namespace gr::fastpolar {

/// \brief An encoder for GNU Radio's FEC API, a bit a byte on both sides.
///
/// Give each block its own. In the tagged and async ones it encodes every whole frame of a packet.
class FASTPOLAR_API fec_encoder : public gr::fec::generic_encoder {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<fec_encoder>;

    /// \brief Makes the encoder.
    /// \param code The same at both ends of the link.
    static sptr make(const Code& code);

    /// Frames encoded so far. Any thread may ask.
    virtual std::uint64_t frames() const = 0;

protected:
    using generic_encoder::generic_encoder;
};

} // namespace gr::fastpolar
