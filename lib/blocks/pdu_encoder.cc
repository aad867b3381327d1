// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/counting_encoder.h"
#include "blocks/pdu_inlet.h"

#include <gnuradio/fastpolar/pdu_encoder.h>

namespace gr::fastpolar {
namespace {

class pdu_encoder_impl : public pdu_encoder, public pdu_inlet {
public:
    pdu_encoder_impl(const Code& code, Payload format, std::size_t max_queue_bytes)
        : gr::block("pdu_encoder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_inlet(max_queue_bytes), d_encoder(code, format),
          d_payload_bytes(payload_bytes(code, format)) {
        message_port_register_out(d_out);
    }

    std::uint64_t frames() const override { return d_encoder.frames(); }

private:
    void handle_pdu(const pmt::pmt_t& metadata, const pmt::pmt_t& data) override {
        if (!pmt::is_u8vector(data)) {
            throw std::invalid_argument("its data must be bytes (a u8vector)");
        }
        const std::size_t frames = whole_frames(data, d_payload_bytes);
        const pmt::pmt_t words = pmt::make_u8vector(frames * d_encoder.code().n(), 0);
        std::size_t length = 0;
        d_encoder.encode(pmt::u8vector_elements(data, length), frames,
                         pmt::u8vector_writable_elements(words, length), *d_logger);
        message_port_pub(d_out, pmt::cons(metadata, words));
    }

    const pmt::pmt_t d_out = pmt::mp("out");
    counting_encoder d_encoder;
    const int d_payload_bytes;
};

} // namespace

pdu_encoder::sptr pdu_encoder::make(const Code& code, Payload format, std::size_t max_queue_bytes) {
    return gnuradio::make_block_sptr<pdu_encoder_impl>(code, format, max_queue_bytes);
}

} // namespace gr::fastpolar
