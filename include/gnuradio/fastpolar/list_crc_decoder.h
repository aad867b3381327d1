// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The decoder as a stream block.
#pragma once

#include <gnuradio/fastpolar/decoder_status.h>
#include <gnuradio/sync_block.h>

namespace gr::fastpolar {

/// The type of a stream of soft values.
enum class input_type {
    float32, ///< Floats.
    int8     ///< Signed bytes, as a fixed-point demodulator gives them.
};

/// \brief Decodes a frame an item. Tags are kept.
///
/// - Input 0: vectors of n floats or n signed bytes, at any scale.
/// - Output 0: a payload an item, whether or not its CRC passed.
/// - Output 1, which is optional: a byte a frame, 1 if the CRC passed.
/// - With soft output, output 2 has a float a frame: the probability that the payload is right.
///   Output 3 has vectors of n a-posteriori LLRs. Both are optional.
///
/// If the code has several RNTIs, a payload that passes gets the tag `rnti`, unless that is 0.
class FASTPOLAR_API list_crc_decoder : virtual public gr::sync_block,
                                       virtual public decoder_status {
public:
    /// What make() gives.
    using sptr = std::shared_ptr<list_crc_decoder>;

    /// \brief Makes the block.
    /// \param code The same at both ends of the link.
    /// \param options The list size and the decoder's other options.
    /// \param format Whether a payload is k bytes of a bit each, or ceil(k / 8) packed bytes.
    /// \param input The type of the soft values.
    /// \param is_soft Whether it has soft output. The input must then be true LLRs.
    /// \throws std::invalid_argument for a bad option.
    /// \throws std::runtime_error if one of the options' `unrolled_libraries` does not load.
    static sptr make(const Code& code, const DecoderOptions& options = {},
                     Payload format = Payload::bits, input_type input = input_type::float32,
                     bool is_soft = false);
};

} // namespace gr::fastpolar
