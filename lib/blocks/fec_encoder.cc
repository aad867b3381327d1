// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/counting_encoder.h"
#include "blocks/packet_frames.h"

#include <gnuradio/fastpolar/fec_encoder.h>

namespace gr::fastpolar {
namespace {

class fec_encoder_impl : public fec_encoder {
public:
    explicit fec_encoder_impl(const Code& code)
        : fec_encoder("fastpolar_encoder"), d_encoder(code, Payload::bits), d_packet(code.k()) {}

    std::uint64_t frames() const override { return d_encoder.frames(); }

    double rate() override {
        return static_cast<double>(d_encoder.code().n()) / d_encoder.code().k();
    }
    int get_input_size() override { return d_packet.count() * d_encoder.code().k(); }
    int get_output_size() override { return d_packet.count() * d_encoder.code().n(); }

    bool set_frame_size(unsigned payload_bits) override {
        d_packet.resize(payload_bits);
        return true;
    }

    void generic_work(decltype(work_input(&generic_encoder::generic_work)) in, void* out) override {
        d_packet.warn_once_of_spare_bits(*d_logger);
        d_encoder.encode(static_cast<const std::uint8_t*>(in), d_packet.count(),
                         static_cast<std::uint8_t*>(out), *d_logger);
    }

private:
    counting_encoder d_encoder;
    packet_frames d_packet;
};

} // namespace

fec_encoder::sptr fec_encoder::make(const Code& code) {
    return std::make_shared<fec_encoder_impl>(code);
}

} // namespace gr::fastpolar
