// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/decoder_status.h>
#include <gnuradio/fec/generic_decoder.h>

namespace gr::fastpolar {

/// A decoder for GNU Radio's FEC API: floats in, a bit a byte out. In the tagged and async blocks
/// it decodes every whole frame of a packet. Give each block its own.
class FASTPOLAR_API fec_decoder : public gr::fec::generic_decoder, virtual public decoder_status {
public:
    using sptr = std::shared_ptr<fec_decoder>;

    /// Throws std::invalid_argument for a bad option.
    static sptr make(const Code& code, const DecoderOptions& options = {});

protected:
    using generic_decoder::generic_decoder;
};

} // namespace gr::fastpolar
