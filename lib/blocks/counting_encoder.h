// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/api.h>
#include <gnuradio/logger.h>

#include <atomic>

namespace gr::fastpolar {

/// The core's encoder, with what every encoding block adds: a count, and one warning of packed
/// bytes where bits belong.
class counting_encoder {
public:
    counting_encoder(const Code& code, Payload format) : d_encoder(code), d_format(format) {}

    void encode(const std::uint8_t* payloads, std::size_t frames, std::uint8_t* words,
                gr::logger& log);

    const Code& code() const { return d_encoder.code(); }
    std::uint64_t frames() const { return d_frames; }

private:
    const Encoder d_encoder;
    const Payload d_format;
    std::atomic<std::uint64_t> d_frames{0};
    bool d_has_warned = false;
};

} // namespace gr::fastpolar
