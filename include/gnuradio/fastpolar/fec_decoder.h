// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The decoder for GNU Radio's FEC API.
#pragma once

#include <gnuradio/fastpolar/decoder_status.h>
#include <gnuradio/fec/generic_decoder.h>

namespace gr::fastpolar {

/// \brief A decoder for GNU Radio's FEC API: floats in, a bit a byte out.
///
/// Give each block its own. In the tagged and async ones it decodes every whole frame of a packet.
class FASTPOLAR_API fec_decoder : public gr::fec::generic_decoder, virtual public decoder_status {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<fec_decoder>;

    /// \brief Makes the decoder.
    /// \param code The same at both ends of the link.
    /// \param options The list size and the decoder's other options.
    /// \throws std::invalid_argument for a bad option.
    /// \throws std::runtime_error if one of the options' `unrolled_libraries` does not load.
    static sptr make(const Code& code, const DecoderOptions& options = {});

protected:
    using generic_decoder::generic_decoder;
};

} // namespace gr::fastpolar
