// SPDX-License-Identifier: GPL-3.0-or-later
// The two stream blocks in a C++ flowgraph.
#include <gnuradio/blocks/add_const_v.h>
#include <gnuradio/blocks/char_to_float.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/fastpolar/list_crc_decoder.h>
#include <gnuradio/fastpolar/polar_encoder.h>
#include <gnuradio/top_block.h>

#include <iostream>

int main() {
    const fastpolar::Code code = fastpolar::Code::load(CODE_FILE);
    const auto packed = fastpolar::Payload::packed;
    const int payload_bytes = fastpolar::payload_bytes(code, packed);
    const std::vector<std::uint8_t> sent = {'p', 'o', 'l', 'a', 'r', '!'};

    const auto source = gr::blocks::vector_source_b::make(sent, false, payload_bytes);
    const auto encoder = gr::fastpolar::polar_encoder::make(code, packed);
    const auto to_float = gr::blocks::char_to_float::make(code.n());
    const auto bpsk = gr::blocks::add_const_vff::make(std::vector<float>(code.n(), -0.5F));
    const auto decoder = gr::fastpolar::list_crc_decoder::make(code, {}, packed);
    const auto sink = gr::blocks::vector_sink_b::make(payload_bytes);

    const auto graph = gr::make_top_block("example");
    graph->connect(source, 0, encoder, 0);
    graph->connect(encoder, 0, to_float, 0);
    graph->connect(to_float, 0, bpsk, 0);
    graph->connect(bpsk, 0, decoder, 0);
    graph->connect(decoder, 0, sink, 0);
    graph->run();

    std::cout << decoder->frames() << " frames, " << decoder->crc_failures() << " failed\n";
    return sink->data() == sent ? 0 : 1;
}
