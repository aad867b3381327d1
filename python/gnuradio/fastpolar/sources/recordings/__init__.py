# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples from recordings and pipes."""

import itertools
import os
import queue
import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pmt
from gnuradio import gr

from fastpolar.modem.channel import Samples
from fastpolar.modem.settings import checked_rate

from .formats import checked_format, is_pipe, read_recording
from .pieces import Doubt, Mark, Note, Piece, Pieces
from .sample_types import OTHER_NAMES, RAW_FORMATS

__all__ = ["OTHER_NAMES", "RAW_FORMATS", "recording_source"]

NO_SAMPLES: Samples = np.zeros(0, np.complex64)
PIECES_AHEAD = 64
PATIENCE_SECONDS = 0.5
"""A block must come back from `work` now and then, or its flowgraph cannot be stopped."""


def _without_waiting(pieces: Pieces) -> Pieces:
    """Gives no samples for as long as a pipe has none."""
    ahead: queue.Queue[Piece | Exception | None] = queue.Queue(PIECES_AHEAD)

    def read() -> None:
        try:
            for piece in pieces:
                ahead.put(piece)
            ahead.put(None)
        except Exception as error:
            ahead.put(error)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            piece = ahead.get(timeout=PATIENCE_SECONDS)
        except queue.Empty:
            piece = NO_SAMPLES
        if isinstance(piece, Exception):
            raise piece
        if piece is None:
            return
        yield piece


class recording_source(gr.sync_block):
    """Plays a recording once, as fast as it is taken. The file's times become `rx_time` tags.

    Args:
        path: A WAV file, a file of the File Meta Sink, SigMF in any form, or raw samples. It may
            be a FIFO, and "-" is standard input.
        sample_format: Of raw samples, as "cf32", "ci16" or "cu8", little-endian. By default the
            file's extension says, and failing that it is GNU Radio's "cf32".
        sample_rate: In place of the one in the file or in its name.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        sample_format: str | None = None,
        *,
        sample_rate: float | None = None,
    ) -> None:
        super().__init__("recording_source", None, [np.complex64])
        self._path = Path(path).expanduser()
        sample_format = None if sample_format is None else checked_format(sample_format)
        self._has_own_rate = sample_rate is None
        self.sample_rate = None if sample_rate is None else checked_rate(sample_rate)
        """None unless it is known. That of a pipe shows once it plays."""
        self.frequency: float | None = None
        self.error: str | None = None
        """Why it ended early, if it did."""
        self.doubt: str | None = None
        """Why the file may not hold what it is read as, which would explain a lack of packets."""
        self._pieces = read_recording(self._path, sample_format)
        if is_pipe(self._path):
            self._pieces = _without_waiting(self._pieces)
        else:
            self._inspect(read_recording(self._path, sample_format))
        self._rest = NO_SAMPLES
        self._time = 0.0
        self._samples_since_time = 0
        self._notes_given: set[Note] = set()

    def _inspect(self, pieces: Pieces) -> None:
        """Reads up to the first samples, so that a bad file is refused before anything runs."""
        try:
            for piece in pieces:
                if isinstance(piece, Mark):
                    self._learn(piece)
                elif isinstance(piece, np.ndarray):
                    return
        except ValueError as error:
            raise ValueError(f"{self._path}: {error}") from error
        raise ValueError(f"{self._path}: it holds no samples")

    def await_header(self, is_stopped: Callable[[], bool] = lambda: False) -> None:
        """Waits for a pipe's first samples, so that its rate is known if it has one."""
        early = []
        for piece in self._pieces:
            if isinstance(piece, Mark):
                self._learn(piece)
            if piece is not NO_SAMPLES:
                early.append(piece)
                if isinstance(piece, np.ndarray):
                    break
            elif is_stopped():
                break
        self._pieces = itertools.chain(early, self._pieces)

    def _learn(self, mark: Mark) -> None:
        self.frequency = mark.frequency or self.frequency
        if self._has_own_rate:
            self.sample_rate = mark.sample_rate or self.sample_rate

    def _tag(self, key: str, value: object) -> None:
        self.add_item_tag(0, self.nitems_written(0), pmt.intern(key), value)

    def _apply(self, mark: Mark) -> None:
        rate = self.sample_rate
        self._time += (self._samples_since_time + mark.lost_samples) / (rate or 1)
        self._samples_since_time = 0
        self._learn(mark)
        if self.sample_rate != rate:
            self._tag("rx_rate", pmt.from_double(self.sample_rate))
        if mark.time is not None or mark.lost_samples:
            self._time = max(0, self._time if mark.time is None else mark.time)
            whole, fraction = pmt.from_uint64(int(self._time)), pmt.from_double(self._time % 1)
            self._tag("rx_time", pmt.make_tuple(whole, fraction))

    def _next_samples(self) -> Samples | None:
        # An exception in `work` would leave the flowgraph waiting for ever.
        try:
            for piece in self._pieces:
                if isinstance(piece, Mark):
                    self._apply(piece)
                elif isinstance(piece, Doubt):
                    self.doubt = self.doubt or f"{self._path}: {piece.text}"
                elif not isinstance(piece, Note):
                    return piece
                elif piece not in self._notes_given:
                    self._notes_given.add(piece)
                    gr.logger(self.name()).warn(piece.text)
        except Exception as error:
            self.error = f"{self._path}: {error}"
            gr.logger(self.name()).error(f"the recording ends early: {error}")
        return None

    def work(self, inputs: list[Samples], outputs: list[Samples]) -> int:
        if not len(self._rest):
            if (samples := self._next_samples()) is None:
                return int(gr.WORK_DONE)
            self._rest = samples
        count = min(len(outputs[0]), len(self._rest))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        self._samples_since_time += count
        return count
