# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of the blocks share."""

import time

import numpy as np
import pmt
from gnuradio import blocks, gr

from fastpolar import Encoder, PolarCode

CODE = PolarCode(256, 100)


def payloads(code, frames, seed=0):
    return np.random.default_rng(seed).integers(0, 2, (frames, code.k), np.uint8)


def received(code, bits, sigma=0.4, seed=1):
    words = Encoder(code).encode(bits)
    noise = np.random.default_rng(seed).normal(0, sigma, words.shape)
    return (2.0 * words - 1 + noise).astype(np.float32)


def tag(offset, key, value):
    return gr.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))


def source_of(rows, tags=(), repeat=False):
    """A source of one item for each row."""
    make = blocks.vector_source_b if rows.dtype == np.uint8 else blocks.vector_source_f
    return make(rows.ravel().tolist(), repeat, rows[0].size, list(tags))


def byte_sink(block, port=0):
    return blocks.vector_sink_b(block.output_signature().sizeof_stream_item(port))


def rows_of(sink):
    size = sink.input_signature().sizeof_stream_item(0)
    return np.array(sink.data(), np.uint8).reshape(-1, size)


def run_through(block, rows, tags=()):
    """Returns the sink that took the block's first output."""
    sink = byte_sink(block)
    graph = gr.top_block()
    graph.connect(source_of(rows, tags), block, sink)
    graph.run()
    return sink


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph stalled"
        time.sleep(0.002)


def pdu(data, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(np.ravel(data)))


def run_messages(block, messages, is_done, ports=("out",)):
    """Returns the (metadata, data) pairs of each port, once `is_done(messages out)` holds."""
    graph = gr.top_block()
    stores = [blocks.message_debug() for _ in ports]
    for port, store in zip(ports, stores, strict=True):
        graph.msg_connect(block, port, store, "store")
    for message in messages:
        block.to_basic_block()._post(pmt.intern("in"), message)
    graph.start()
    try:
        wait_until(lambda: is_done(sum(store.num_messages() for store in stores)))
    finally:
        graph.stop()
        graph.wait()
    return [
        [
            (pmt.to_python(pmt.car(message)), pmt.to_python(pmt.cdr(message)))
            for message in map(store.get_message, range(store.num_messages()))
        ]
        for store in stores
    ]


def logged(capfd):
    """GNU Radio logs to standard output or standard error, by its release and settings."""
    return "".join(capfd.readouterr())
