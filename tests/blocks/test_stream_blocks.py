# SPDX-License-Identifier: GPL-3.0-or-later
import gc
import os
from pathlib import Path

import numpy as np
import pmt
import pytest
from block_tools import (
    CODE,
    byte_sink,
    logged,
    payloads,
    received,
    rows_of,
    run_through,
    source_of,
    tag,
    wait_until,
)
from gnuradio import blocks, fastpolar, gr, pdu

import fastpolar as core

PAPER = fastpolar.PolarCode(2048, 1723, "crc32", design_ebn0=4.0)


def test_the_gnuradio_package_has_all_of_the_numpy_one():
    for name in core.__all__:
        assert getattr(fastpolar, name) is getattr(core, name)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    "code", [CODE, fastpolar.PolarCode(8, 1, None), fastpolar.PolarCode(300, 77)], ids=str
)
def test_the_encoder_block_equals_the_encoder(code, packed):
    bits = payloads(code, 37)
    block = fastpolar.polar_encoder(code, packed=packed)
    sink = run_through(block, np.packbits(bits, axis=1) if packed else bits)
    assert np.array_equal(rows_of(sink), core.Encoder(code).encode(bits))
    assert block.frames() == 37


@pytest.mark.parametrize("code", [CODE, fastpolar.PolarCode(301, 77)], ids=str)
def test_the_decoder_block_takes_signed_bytes(code):
    soft = np.clip(40 * received(code, payloads(code, 211), sigma=1.1), -128, 127).astype(np.int8)
    expected = core.Decoder(code).decode(soft)
    assert 0 < expected.crc_ok.sum() < len(soft)
    block = fastpolar.list_crc_decoder(code, input_type="int8")
    assert np.array_equal(rows_of(run_through(block, soft.view(np.uint8))), expected.bits)
    with pytest.raises(ValueError, match=r"input_type.*int8"):
        fastpolar.list_crc_decoder(code, input_type="int16")


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"list_size": 32, "threads": 3},
        {"list_size": 1, "unroll": False},
        {"adaptive": False, "precision": "float32", "nodes": "spc4"},
        {"adaptive": [1, 2], "isa": "generic", "positive": "auto"},
    ],
    ids=str,
)
def test_the_decoder_block_equals_the_decoder_and_counts(options, packed):
    soft = received(CODE, payloads(CODE, 211), sigma=0.95)
    decoder = core.Decoder(CODE, **options)
    expected = decoder.decode(soft, packed=packed)
    block = fastpolar.list_crc_decoder(CODE, packed=packed, **options)
    out, status = byte_sink(block), byte_sink(block, 1)
    graph = gr.top_block()
    graph.connect(source_of(soft), block, out)
    graph.connect((block, 1), status)
    graph.run()

    assert 0 < expected.crc_ok.sum() < 211
    assert np.array_equal(rows_of(out), expected.bits)
    assert np.array_equal(status.data(), expected.crc_ok)
    assert (block.frames(), block.crc_failures()) == (211, (~expected.crc_ok).sum())
    assert block.frames_by_list_size() == {
        size: (expected.list_size == size).sum() for size in decoder.ladder
    }
    assert (block.isa(), block.unrolled()) == (decoder.isa, decoder.unrolled)


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: fastpolar.polar_encoder("code"), "'code'"),
        (lambda: fastpolar.polar_encoder(CODE, packed="yes"), "'yes'"),
        (lambda: fastpolar.list_crc_decoder(CODE, 3), "list_size is 3"),
        (lambda: fastpolar.list_crc_decoder(CODE, isa="mmx"), "mmx"),
        (lambda: fastpolar.pdu_decoder(CODE, 0), "list_size is 0"),
        (lambda: fastpolar.pdu_encoder(CODE, max_queue_bytes=-1), "-1"),
        (lambda: fastpolar.fec_decoder(CODE, threads=0), "threads is 0"),
    ],
)
def test_a_bad_argument_is_named(make, named):
    with pytest.raises(ValueError, match=named):
        make()


def test_tags_stay_on_their_frames():
    offsets = [0, 1, 15, 16, 4999]
    bits = payloads(CODE, 5000)
    tags = [tag(offset, "mark", offset) for offset in offsets]
    for block, rows in [
        (fastpolar.polar_encoder(CODE), bits),
        (fastpolar.list_crc_decoder(CODE), received(CODE, bits)),
    ]:
        found = run_through(block, rows, tags).tags()
        assert [(t.offset, pmt.to_python(t.value)) for t in found] == [(i, i) for i in offsets]


def test_a_frame_larger_than_the_default_buffer_runs():
    code = fastpolar.PolarCode(2**17, 2**16, "crc32")
    bits = payloads(code, 3)
    sink = blocks.vector_sink_b(code.k)
    graph = gr.top_block()
    graph.connect(
        source_of(bits.reshape(-1, 1)),
        blocks.stream_to_vector(1, code.k),
        fastpolar.polar_encoder(code),
        blocks.vector_to_stream(1, code.n),
        blocks.char_to_float(),
        blocks.add_const_ff(-0.5),
        blocks.stream_to_vector(4, code.n),
        fastpolar.list_crc_decoder(code, 2),
        sink,
    )
    graph.run()
    assert np.array_equal(rows_of(sink), bits)


@pytest.mark.parametrize("packed", [False, True])
def test_odd_item_sizes_bring_no_warning_of_buffers_even_on_a_second_run(capfd, packed):
    code = fastpolar.PolarCode(2048, 1721, "crc32") if packed else PAPER
    bits = payloads(code, 3)
    sent = np.packbits(bits, axis=1) if packed else bits
    decoder = fastpolar.list_crc_decoder(code, packed=packed)
    source, sink = source_of(sent), byte_sink(decoder)
    graph = gr.top_block()
    graph.connect(
        source,
        fastpolar.polar_encoder(code, packed=packed),
        blocks.char_to_float(code.n),
        blocks.add_const_vff([-0.5] * code.n),
        decoder,
        sink,
    )
    for _ in range(2):
        source.rewind()
        graph.run()
    assert np.array_equal(rows_of(sink), np.vstack([sent, sent]))
    assert ":warning:" not in logged(capfd)


def test_the_block_before_the_decoder_has_room_for_whole_batches():
    class Source(gr.sync_block):
        def work(self, _inputs, outputs):
            self.room = len(outputs[0])
            return -1

    source = Source("source", None, [(np.float32, PAPER.n)])
    decoder = fastpolar.list_crc_decoder(PAPER)
    graph = gr.top_block()
    graph.connect(source, decoder, byte_sink(decoder))
    graph.run()
    assert source.room >= 32


def test_a_limit_on_the_output_buffer_is_kept():
    code = fastpolar.PolarCode(1024, 512)
    bits = payloads(code, 100)
    decoder = fastpolar.list_crc_decoder(code)
    decoder.set_max_output_buffer(8)
    assert np.array_equal(rows_of(run_through(decoder, received(code, bits))), bits)
    assert decoder.max_output_buffer(0) == 8


def test_the_last_frames_of_a_burst_come_out_without_more_input():
    source = pdu.pdu_to_tagged_stream(gr.types.byte_t, "length")
    sink = blocks.vector_sink_b(CODE.k)
    graph = gr.top_block()
    graph.connect(
        source,
        blocks.stream_to_vector(1, CODE.k),
        fastpolar.polar_encoder(CODE),
        blocks.char_to_float(CODE.n),
        blocks.add_const_vff([-0.5] * CODE.n),
        fastpolar.list_crc_decoder(CODE),
        sink,
    )
    bits = payloads(CODE, 20)
    graph.start()
    for first, last in [(0, 1), (1, 20)]:
        burst = pmt.cons(pmt.PMT_NIL, pmt.to_pmt(bits[first:last].ravel()))
        source.to_basic_block()._post(pmt.intern("pdus"), burst)
        wait_until(lambda last=last: len(rows_of(sink)) == last)
    graph.stop()
    graph.wait()
    assert np.array_equal(rows_of(sink), bits)


def test_no_soft_value_stops_the_block_or_spoils_the_next_frame():
    bits = payloads(CODE, 9)
    soft = received(CODE, bits)
    soft[0], soft[1], soft[2], soft[3] = np.nan, 0, np.inf, 1
    soft[4, ::40] = np.nan
    soft[5] *= 1e30
    soft[6] *= 1e-20
    soft[7] += 0.3
    decoder = fastpolar.list_crc_decoder(CODE)
    assert np.array_equal(rows_of(run_through(decoder, soft))[4:], bits[4:])
    assert decoder.crc_failures() == 4


def test_packed_bytes_in_place_of_bits_are_logged_once(capfd):
    encoder = fastpolar.polar_encoder(CODE)
    for _ in range(2):
        run_through(encoder, np.full((3, CODE.k), 0x41, np.uint8))
    assert logged(capfd).count("packed=True") == 1


@pytest.mark.parametrize("good_frames", [0, 50])
@pytest.mark.parametrize(("positive", "sign"), [(1, -1), (0, 1)])
def test_the_opposite_sign_is_logged_once(capfd, positive, sign, good_frames):
    soft = sign * received(CODE, payloads(CODE, 150))
    soft[:good_frames] *= -1
    run_through(fastpolar.list_crc_decoder(CODE, positive=positive), soft)
    assert logged(capfd).count(f"set positive={1 - positive}") == 1


@pytest.mark.parametrize("crc", ["crc6", "crc16", None])
def test_noise_is_not_taken_for_the_opposite_sign(capfd, crc):
    noise = np.random.default_rng(0).normal(size=(5000, 64)).astype(np.float32)
    run_through(fastpolar.list_crc_decoder(fastpolar.PolarCode(64, 20, crc), 1), noise)
    assert ":warning:" not in logged(capfd)


def test_frames_stay_whole_through_lock_unlock_stop_and_start():
    bits = payloads(CODE, 1)
    source = source_of(received(CODE, bits), repeat=True)
    decoder = fastpolar.list_crc_decoder(CODE, threads=2)
    probe = blocks.probe_signal_vb(CODE.k)
    status = blocks.probe_signal_b()
    graph = gr.top_block()
    graph.connect(source, decoder, probe)
    graph.connect((decoder, 1), status)

    def goes_on():
        before = decoder.frames()
        wait_until(lambda: decoder.frames() > before + 10_000)

    for _ in range(2):
        graph.start()
        goes_on()
        graph.lock()
        graph.disconnect((decoder, 1), status)
        status = blocks.probe_signal_b()
        graph.connect((decoder, 1), status)
        graph.unlock()
        goes_on()
        wait_until(status.level)
        graph.stop()
        graph.wait()
    assert decoder.crc_failures() == 0
    assert np.array_equal(probe.level(), bits[0])


def test_many_decoders_share_no_state():
    graph = gr.top_block()
    links = []
    for index in range(12):
        code = fastpolar.PolarCode(128, 30 + index % 3)
        bits = payloads(code, 40 + index, seed=index)
        decoder = fastpolar.list_crc_decoder(code, 2 ** (index % 4))
        sink = byte_sink(decoder)
        graph.connect(source_of(received(code, bits)), decoder, sink)
        links.append((bits, decoder, sink))
    graph.run()
    for bits, decoder, sink in links:
        assert np.array_equal(rows_of(sink), bits)
        assert decoder.frames() == len(bits)


def test_discarded_blocks_leave_no_memory_or_threads():
    soft = received(PAPER, payloads(PAPER, 4))

    def use(times):
        for _ in range(times):
            block = fastpolar.list_crc_decoder(PAPER, 256, adaptive=False, threads=2)
            run_through(block, soft)
        del block
        gc.collect()
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGESIZE"), len(os.listdir("/proc/self/task"))

    memory, threads = use(10)
    later_memory, later_threads = use(40)
    workspace = core.Decoder(PAPER, 256, adaptive=False).workspace_bytes
    assert later_memory - memory < 20 * workspace
    assert later_threads <= threads + 4
