// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/counting_decoder.h"
#include "blocks/packet_frames.h"

#include <gnuradio/fastpolar/fec_decoder.h>

#include <cmath>

namespace gr::fastpolar {
namespace {

class fec_decoder_impl : public fec_decoder, public counting_decoder {
public:
    fec_decoder_impl(const Code& code, const DecoderOptions& options)
        : fec_decoder("fastpolar_decoder"), counting_decoder(code, options, Payload::bits),
          d_packet(code.k()) {}

    /// Never below k / n: the async block truncates length * rate, and would lose the last frame.
    double rate() override {
        const double nearest = static_cast<double>(code().k()) / code().n();
        const bool is_low = std::fma(nearest, code().n(), -code().k()) < 0;
        return is_low ? std::nextafter(nearest, 1.0) : nearest;
    }
    int get_input_size() override { return d_packet.count() * code().n(); }
    int get_output_size() override { return d_packet.count() * code().k(); }

    bool set_frame_size(unsigned payload_bits) override {
        d_packet.resize(payload_bits);
        return true;
    }

    void generic_work(decltype(work_input(&generic_decoder::generic_work)) in, void* out) override {
        d_packet.warn_once_of_spare_bits(*d_logger);
        decode(static_cast<const float*>(in), d_packet.count(), {static_cast<std::uint8_t*>(out)},
               *d_logger);
    }

private:
    packet_frames d_packet;
};

} // namespace

fec_decoder::sptr fec_decoder::make(const Code& code, const DecoderOptions& options) {
    return std::make_shared<fec_decoder_impl>(code, options);
}

} // namespace gr::fastpolar
