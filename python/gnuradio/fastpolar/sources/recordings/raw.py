# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples with no header: I and Q in turn."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from fastpolar.modem.channel import Samples

from .byte_stream import ByteStream
from .pieces import Doubt, Pieces
from .plausibility import check_samples, check_start
from .sample_types import as_samples, part_type

CHECKED_BYTES = 1024
"""The sample type is checked until this many bytes other than zero have been seen."""


def read_samples(
    stream: ByteStream, part: np.dtype[Any], size: float = math.inf
) -> Iterator[Samples]:
    """The next `size` bytes."""
    return (as_samples(block, part) for block in stream.blocks(2 * part.itemsize, size))


class RawReader:
    """Reads samples whose type is stated outside their file, and so may be wrong."""

    def __init__(self, stream: ByteStream, part: np.dtype[Any]) -> None:
        self._stream, self._part = stream, part
        self._checked_bytes = 0
        self._doubt: Doubt | None = None

    def read(self, size: float = math.inf) -> Pieces:
        """Gives the next `size` bytes as samples, after any remark about them."""
        for block in self._stream.blocks(2 * self._part.itemsize, size):
            if self._checked_bytes < CHECKED_BYTES:
                self._checked_bytes += len(block) - block.count(0)
                yield from self._check(block)
            yield as_samples(block, self._part)

    def _check(self, block: bytes) -> Pieces:
        is_start = self._stream.position == len(block)
        remarks = chain(check_start(block) if is_start else (), check_samples(block, self._part))
        try:
            for remark in remarks:
                if isinstance(remark, Doubt):
                    self._doubt = self._doubt or remark
                yield remark
        except ValueError as error:
            # If the file holds something else, a guess at its sample type would mislead.
            raise ValueError(self._doubt.text if self._doubt else str(error)) from None


def read_raw(stream: ByteStream, name: str) -> Pieces:
    """The rest of a stream, in a format such as "cu8"."""
    return RawReader(stream, part_type(name)).read()
