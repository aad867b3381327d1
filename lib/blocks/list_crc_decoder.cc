// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/batch_buffers.h"
#include "blocks/counting_decoder.h"

#include <gnuradio/fastpolar/list_crc_decoder.h>

namespace gr::fastpolar {
namespace {

/// The core's first stage takes this many frames at once.
constexpr int core_batch_frames = 16;

template <class Soft>
class list_crc_decoder_impl : public list_crc_decoder, public counting_decoder {
public:
    list_crc_decoder_impl(const Code& code, const DecoderOptions& options, Payload format)
        : gr::sync_block("list_crc_decoder",
                         io_signature::make(1, 1, code.n() * static_cast<int>(sizeof(Soft))),
                         io_signature::makev(1, 2, {::fastpolar::payload_bytes(code, format), 1})),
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
        auto* crc_ok = outputs.size() > 1 ? static_cast<std::uint8_t*>(outputs[1]) : nullptr;
        decode(static_cast<const Soft*>(inputs[0]), frames, static_cast<std::uint8_t*>(outputs[0]),
               crc_ok, *d_logger);
        return frames;
    }

private:
    const int d_batch;
};

} // namespace

list_crc_decoder::sptr list_crc_decoder::make(const Code& code, const DecoderOptions& options,
                                              Payload format, input_type input) {
    if (input == input_type::int8) {
        return gnuradio::make_block_sptr<list_crc_decoder_impl<std::int8_t>>(code, options, format);
    }
    return gnuradio::make_block_sptr<list_crc_decoder_impl<float>>(code, options, format);
}

} // namespace gr::fastpolar
