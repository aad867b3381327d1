// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/counting_encoder.h"

namespace gr::fastpolar {

void counting_encoder::encode(const std::uint8_t* payloads, std::size_t frames, std::uint8_t* words,
                              gr::logger& log) {
    const bool were_bits = d_encoder.encode(payloads, frames, words, d_format);
    d_frames += frames;
    if (!were_bits && !d_has_warned) {
        d_has_warned = true;
        log.warn("an input byte is neither 0 nor 1, and only its lowest bit is sent; if these are "
                 "packed bytes, set packed=True or unpack them first");
    }
}

} // namespace gr::fastpolar
