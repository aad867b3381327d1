// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/counting_decoder.h"
#include "blocks/pdu_inlet.h"

#include <gnuradio/fastpolar/pdu_decoder.h>

#include <functional>
#include <numeric>

namespace gr::fastpolar {
namespace {

class pdu_decoder_impl : public pdu_decoder, public counting_decoder, public pdu_inlet {
public:
    pdu_decoder_impl(const Code& code, const DecoderOptions& options, Payload format,
                     std::size_t max_queue_bytes, bool is_soft)
        : gr::block("pdu_decoder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          counting_decoder(code, options, format), pdu_inlet(max_queue_bytes), d_is_soft(is_soft) {
        message_port_register_out(d_out);
        message_port_register_out(d_fail);
    }

private:
    void handle_pdu(const pmt::pmt_t& metadata, const pmt::pmt_t& data) override {
        std::size_t length = 0;
        if (pmt::is_f32vector(data)) {
            publish(metadata, data, pmt::f32vector_elements(data, length));
        } else if (pmt::is_f64vector(data)) {
            publish(metadata, data, pmt::f64vector_elements(data, length));
        } else if (pmt::is_s8vector(data)) {
            publish(metadata, data, pmt::s8vector_elements(data, length));
        } else {
            throw std::invalid_argument("its data must be real, signed soft values (an f32vector, "
                                        "f64vector or s8vector)");
        }
    }

    template <class T>
    void publish(pmt::pmt_t metadata, const pmt::pmt_t& data, const T* soft) {
        const std::size_t frames = whole_frames(data, code().n());
        const pmt::pmt_t payloads = pmt::make_u8vector(frames * payload_bytes(), 0);
        std::size_t length = 0;
        ::fastpolar::DecoderOutput output = {pmt::u8vector_writable_elements(payloads, length)};
        std::vector<std::uint16_t> rntis(finds_rnti() ? frames : 0);
        std::vector<double> probabilities(d_is_soft ? frames : 0);
        if (finds_rnti()) {
            output.masks = rntis.data();
        }
        if (d_is_soft) {
            const pmt::pmt_t llrs = pmt::make_f32vector(frames * code().n(), 0);
            metadata = pmt::dict_add(metadata, d_llr_key, llrs);
            output.llrs = pmt::f32vector_writable_elements(llrs, length);
            output.probabilities = probabilities.data();
        }
        const verdict result = decode(soft, frames, output, *d_logger);
        if (finds_rnti()) {
            metadata = pmt::dict_add(metadata, d_rnti_key,
                                     frames == 1 ? pmt::from_long(rntis[0])
                                                 : pmt::init_u16vector(frames, rntis));
        }
        if (d_is_soft) {
            const double all_right = std::accumulate(probabilities.begin(), probabilities.end(),
                                                     1.0, std::multiplies<>());
            metadata = pmt::dict_add(metadata, d_probability_key, pmt::from_double(all_right));
        }
        metadata = pmt::dict_add(metadata, d_crc_ok_key, pmt::from_bool(result.all_passed));
        metadata = pmt::dict_add(metadata, d_list_size_key, pmt::from_long(result.largest_list));
        message_port_pub(result.all_passed ? d_out : d_fail, pmt::cons(metadata, payloads));
    }

    const bool d_is_soft;
    const pmt::pmt_t d_out = pmt::mp("out");
    const pmt::pmt_t d_fail = pmt::mp("fail");
    const pmt::pmt_t d_crc_ok_key = pmt::mp("crc_ok");
    const pmt::pmt_t d_list_size_key = pmt::mp("list_size");
    const pmt::pmt_t d_rnti_key = pmt::mp("rnti");
    const pmt::pmt_t d_probability_key = pmt::mp("probability");
    const pmt::pmt_t d_llr_key = pmt::mp("llr");
};

} // namespace

pdu_decoder::sptr pdu_decoder::make(const Code& code, const DecoderOptions& options, Payload format,
                                    std::size_t max_queue_bytes, bool is_soft) {
    return gnuradio::make_block_sptr<pdu_decoder_impl>(code, options, format, max_queue_bytes,
                                                       is_soft);
}

} // namespace gr::fastpolar
