// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/batch_buffers.h"
#include "blocks/counting_decoder.h"

#include <gnuradio/fastpolar/list_crc_decoder.h>

namespace gr::fastpolar {
namespace {

/// The core's first stage takes this many frames at once.
constexpr int core_batch_frames = 16;

enum port { payload_port, crc_port, probability_port, llr_port };

io_signature::sptr outputs_of(const Code& code, Payload format, bool is_soft) {
    constexpr int float_bytes = sizeof(float);
    std::vector<int> sizes = {::fastpolar::payload_bytes(code, format), 1};
    if (is_soft) {
        sizes.insert(sizes.end(), {float_bytes, code.n() * float_bytes});
    }
    return io_signature::makev(1, static_cast<int>(sizes.size()), sizes);
}

template <class Soft>
class list_crc_decoder_impl : public list_crc_decoder, public counting_decoder {
public:
    list_crc_decoder_impl(const Code& code, const DecoderOptions& options, Payload format,
                          bool is_soft)
        : gr::sync_block("list_crc_decoder",
                         io_signature::make(1, 1, code.n() * static_cast<int>(sizeof(Soft))),
                         outputs_of(code, format, is_soft)),
          counting_decoder(code, options, format), d_batch(core_batch_frames * options.threads) {}

    bool check_topology(int /*ninputs*/, int /*noutputs*/) override {
        request_batch_buffers(*this, 2 * d_batch);
        return true;
    }

    bool start() override {
        withdraw_buffer_request(*this);
        return true;
    }

    int work(int frames, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override {
        // The rest comes back at once, and by then may have grown to a batch.
        if (frames > d_batch) {
            frames -= frames % d_batch;
        }
        const auto connected = [&](std::size_t port) {
            return port < outputs.size() ? outputs[port] : nullptr;
        };
        ::fastpolar::DecoderOutput output;
        output.payloads = static_cast<std::uint8_t*>(outputs[payload_port]);
        output.crc_ok = static_cast<std::uint8_t*>(connected(crc_port));
        output.llrs = static_cast<float*>(connected(llr_port));
        d_probabilities.resize(connected(probability_port) != nullptr ? frames : 0);
        d_rntis.resize(finds_rnti() ? frames : 0);
        output.probabilities = d_probabilities.empty() ? nullptr : d_probabilities.data();
        output.masks = d_rntis.empty() ? nullptr : d_rntis.data();
        decode(static_cast<const Soft*>(inputs[0]), frames, output, *d_logger);
        std::copy(d_probabilities.begin(), d_probabilities.end(),
                  static_cast<float*>(connected(probability_port)));
        tag_rntis();
        return frames;
    }

private:
    void tag_rntis() {
        for (std::size_t i = 0; i < d_rntis.size(); ++i) {
            if (d_rntis[i] != 0) {
                add_item_tag(payload_port, nitems_written(payload_port) + i, d_rnti_key,
                             pmt::from_long(d_rntis[i]));
            }
        }
    }

    const int d_batch;
    const pmt::pmt_t d_rnti_key = pmt::mp("rnti");
    std::vector<double> d_probabilities;
    std::vector<std::uint16_t> d_rntis;
};

} // namespace

list_crc_decoder::sptr list_crc_decoder::make(const Code& code, const DecoderOptions& options,
                                              Payload format, input_type input, bool is_soft) {
    if (input == input_type::int8) {
        return gnuradio::make_block_sptr<list_crc_decoder_impl<std::int8_t>>(code, options, format,
                                                                             is_soft);
    }
    return gnuradio::make_block_sptr<list_crc_decoder_impl<float>>(code, options, format, is_soft);
}

} // namespace gr::fastpolar
