// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/batch_buffers.h"
#include "blocks/counting_encoder.h"

#include <gnuradio/fastpolar/polar_encoder.h>

namespace gr::fastpolar {
namespace {

class polar_encoder_impl : public polar_encoder {
public:
    polar_encoder_impl(const Code& code, Payload format)
        : gr::sync_block("polar_encoder", io_signature::make(1, 1, payload_bytes(code, format)),
                         io_signature::make(1, 1, code.n())),
          d_encoder(code, format) {}

    std::uint64_t frames() const override { return d_encoder.frames(); }

    bool check_topology(int /*ninputs*/, int /*noutputs*/) override {
        request_batch_buffers(*this, 1);
        return true;
    }

    bool start() override {
        withdraw_buffer_request(*this);
        return true;
    }

    int work(int frames, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override {
        d_encoder.encode(static_cast<const std::uint8_t*>(inputs[0]), frames,
                         static_cast<std::uint8_t*>(outputs[0]), *d_logger);
        return frames;
    }

private:
    counting_encoder d_encoder;
};

} // namespace

polar_encoder::sptr polar_encoder::make(const Code& code, Payload format) {
    return gnuradio::make_block_sptr<polar_encoder_impl>(code, format);
}

} // namespace gr::fastpolar
