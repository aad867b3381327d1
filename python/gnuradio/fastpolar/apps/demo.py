# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs of `fastpolar demo`."""

import math
import time
from typing import Any

import numpy as np
from gnuradio import analog, blocks, gr
from numpy.typing import NDArray

from fastpolar.codes.polar_code import PolarCode

from ..coders import list_crc_decoder, polar_encoder

RECORDED_VALUES = 1 << 21


class ErrorCounter(gr.sync_block):
    """Compares packed payloads as sent, on input 0, and as decoded, on input 1."""

    def __init__(self, k: int) -> None:
        self._mask = np.packbits(np.ones(k, np.uint8))
        payload = (np.uint8, (self._mask.size,))
        super().__init__("error_counter", [payload, payload], None)
        self.frame_errors = 0
        self.bit_errors = 0

    def work(self, inputs: list[NDArray[np.uint8]], _outputs: object) -> int:
        sent, decoded = (frames.reshape(-1, self._mask.size) for frames in inputs)
        wrong = (sent ^ decoded) & self._mask
        wrong = wrong[wrong.any(axis=1)]
        self.frame_errors += len(wrong)
        self.bit_errors += int(np.unpackbits(wrong).sum())
        return len(sent)


class Replay(gr.sync_block):
    """Repeats frames. GNU Radio's Vector Source copies more slowly than the decoder decodes."""

    def __init__(self, frames: NDArray[np.float32]) -> None:
        super().__init__("replay", None, [(np.float32, frames.shape[1:])])
        self._frames = frames

    def work(self, _inputs: object, outputs: list[NDArray[np.float32]]) -> int:
        first = self.nitems_written(0) % len(self._frames)
        piece = self._frames[first : first + len(outputs[0])]
        outputs[0][: len(piece)] = piece
        return len(piece)


class NoisyLink(gr.top_block):
    """Random payloads, `polar_encoder`, BPSK, Gaussian noise and `list_crc_decoder`."""

    def __init__(
        self, code: PolarCode, ebn0: float, frames: int, seed: int, **options: Any
    ) -> None:
        super().__init__("fastpolar demo")
        payload_bytes = (code.k + 7) // 8
        sigma = math.sqrt(1 / (2 * code.rate * 10 ** (ebn0 / 10)))
        self.decoder = list_crc_decoder(code, packed=True, **options)
        self.errors = ErrorCounter(code.k)
        # Blocks on VOLK hold back the end of a stream, so frames are counted after them.
        self.received = blocks.head(gr.sizeof_float * code.n, frames)
        channel = blocks.add_ff()

        payloads = blocks.stream_to_vector(gr.sizeof_char, payload_bytes)
        # GNU Radio takes a seed of 0 to mean the time of day.
        self.connect(
            analog.random_uniform_source_b(0, 256, 2 * seed + 1),
            payloads,
            polar_encoder(code, packed=True),
            blocks.vector_to_stream(gr.sizeof_char, code.n),
            blocks.char_to_float(1, 0.5),
            blocks.add_const_ff(-1),
            channel,
            blocks.stream_to_vector(gr.sizeof_float, code.n),
            self.received,
            self.decoder,
            (self.errors, 1),
        )
        noise = analog.noise_source_f(analog.GR_GAUSSIAN, sigma, 2 * seed + 2)
        self.connect(noise, (channel, 1))
        self.connect(payloads, (self.errors, 0))


def recorded_frames(code: PolarCode, ebn0: float, seed: int = 0) -> NDArray[np.float32]:
    """Soft values as the link's decoder gets them."""
    link = NoisyLink(code, ebn0, RECORDED_VALUES // code.n, seed, list_size=1)
    recording = blocks.vector_sink_f(code.n)
    link.connect(link.received, recording)
    link.run()
    return np.array(recording.data(), np.float32).reshape(-1, code.n)


def seconds_per_frame(
    code: PolarCode, soft: NDArray[np.float32], seconds: float = 0.25, **options: Any
) -> float:
    """Times the decoder block on a loop of recorded frames: making noise is slower than it is."""
    decoder = list_crc_decoder(code, **options)
    sink = blocks.null_sink(decoder.output_signature().sizeof_stream_item(0))
    graph = gr.top_block()
    source = Replay(soft)
    graph.connect(source, decoder, sink)
    graph.start()
    try:
        # The first pass through a new buffer is spent on page faults.
        time.sleep(seconds)
        first_time, first_count = _next_count(decoder)
        time.sleep(seconds)
        last_time, last_count = _next_count(decoder)
    finally:
        graph.stop()
        graph.wait()
    return (last_time - first_time) / (last_count - first_count)


def _next_count(decoder: list_crc_decoder) -> tuple[float, int]:
    """The count moves a batch at a time, so it is read just as it moves."""
    before = decoder.frames()
    while (count := decoder.frames()) == before:
        time.sleep(1e-4)
    return time.perf_counter(), count
