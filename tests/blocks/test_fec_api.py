# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from block_tools import (
    CODE,
    logged,
    payloads,
    pdu,
    received,
    run_messages,
    run_through,
    tag,
    wait_until,
)
from gnuradio import blocks, fastpolar, fec, gr

# In floating point, 147 * (24 / 147) falls short of 24.
AWKWARD = fastpolar.PolarCode(147, 24)
codes = pytest.mark.parametrize("code", [CODE, AWKWARD], ids=str)


def encoded(code, bits):
    return fastpolar.Encoder(code).encode(bits)


def column(values):
    return values.reshape(-1, 1)


def test_sizes_and_rates_follow_the_conventions_of_the_api():
    encoder, decoder = fastpolar.fec_encoder(CODE), fastpolar.fec_decoder(CODE)
    assert (encoder.get_input_size(), encoder.get_output_size()) == (100, 256)
    assert (decoder.get_input_size(), decoder.get_output_size()) == (256, 100)
    assert (encoder.rate(), decoder.rate()) == (256 / 100, 100 / 256)


@codes
@pytest.mark.parametrize(("threading", "count"), [(None, 1), ("capillary", 2), ("ordinary", 3)])
def test_the_extended_stream_blocks(code, threading, count):
    bits = payloads(code, 12)
    encoders = [fastpolar.fec_encoder(code) for _ in range(count)]
    decoders = [fastpolar.fec_decoder(code) for _ in range(count)]
    words = run_through(fec.extended_encoder(encoders, threading, "11"), column(bits)).data()
    assert np.array_equal(words, encoded(code, bits).ravel())
    decoder = fec.extended_decoder(decoders, threading, puncpat="11")
    assert np.array_equal(run_through(decoder, column(received(code, bits))).data(), bits.ravel())
    assert sum(each.frames() for each in decoders) == 12


@codes
def test_the_tagged_blocks_take_every_frame_of_a_packet(code):
    bits = payloads(code, 6)

    def packets(size):
        spans = [(0, 1), (1, 3), (4, 2)]
        return [tag(first * size, "length", frames * size) for first, frames in spans]

    encoder = fec.extended_tagged_encoder(fastpolar.fec_encoder(code), "11", "length")
    sink = run_through(encoder, column(bits), packets(code.k))
    assert np.array_equal(sink.data(), encoded(code, bits).ravel())
    decoder = fec.extended_tagged_decoder(
        fastpolar.fec_decoder(code), puncpat="11", lentagname="length"
    )
    sink = run_through(decoder, column(received(code, bits)), packets(code.n))
    assert np.array_equal(sink.data(), bits.ravel())
    assert [t.offset for t in sink.tags()] == [0, code.k, 4 * code.k]


@codes
@pytest.mark.parametrize("packed", [False, True])
def test_the_async_blocks_take_every_frame_of_a_pdu(code, packed):
    batches = [payloads(code, frames, frames) for frames in ([8, 24] if packed else [1, 3, 7, 2])]
    form = np.packbits if packed else np.ravel

    def check(block, inputs, outputs):
        [out] = run_messages(block, map(pdu, inputs), lambda count: count == len(batches))
        assert [data.tolist() for _, data in out] == [form(each).tolist() for each in outputs]

    encoder = fec.async_encoder(fastpolar.fec_encoder(code), packed, False, False)
    check(encoder, map(form, batches), [encoded(code, bits) for bits in batches])
    decoder = fec.async_decoder(fastpolar.fec_decoder(code), packed, False)
    check(decoder, [received(code, bits) for bits in batches], batches)


def test_part_of_a_frame_is_logged_once_and_does_not_stop_an_async_block(capfd):
    bits = payloads(CODE, 2).ravel()
    encoder = fec.async_encoder(fastpolar.fec_encoder(CODE))
    messages = [pdu(bits[:1]), pdu(bits[:150]), pdu(bits)]
    [out] = run_messages(encoder, messages, lambda count: count == 3)
    assert [data.size for _, data in out] == [0, 256, 512]
    assert logged(capfd).count("whole frames of 100") == 1


def test_the_ber_curve_generator():
    code = fastpolar.PolarCode(256, 128)
    esn0 = np.array([-6.0, 4.0])
    generator = fec.bercurve_generator(
        [fastpolar.fec_encoder(code) for _ in esn0],
        [fastpolar.fec_decoder(code) for _ in esn0],
        esn0,
        samp_rate=1e9,
        threading="none",
        puncpat="11",
        seed=1,
    )
    graph = gr.top_block()
    sinks = [blocks.vector_sink_b() for _ in range(4)]
    for port, sink in enumerate(sinks):
        graph.connect((generator, port), sink)
    graph.start()
    wait_until(lambda: min(len(sink.data()) for sink in sinks) >= 2000)
    graph.stop()
    graph.wait()
    low_a, low_b, high_a, high_b = (np.array(sink.data()[:2000]) for sink in sinks)
    assert np.mean(low_a != low_b) > 0.3
    assert np.array_equal(high_a, high_b)
    assert len(set(high_a)) > 100
