# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes in GNU Radio's raw formats, for `fastpolar encode` and `decode`."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, BinaryIO, cast

import numpy as np
import typer
from numpy.typing import NDArray

CHUNK_BYTES = 1 << 20
STANDARD = Path("-")


class Samples(str, Enum):
    """One sample for each bit of a codeword, with no header, in this machine's byte order."""

    FLOAT = "float"
    COMPLEX = "complex"
    SHORT = "short"
    CHAR = "char"
    BITS = "bits"

    @property
    def dtype(self) -> "np.dtype[Any]":
        return np.dtype(
            {"float": "f4", "complex": "c8", "short": "i2", "char": "i1", "bits": "u1"}[self.value]
        )


class Payloads(str, Enum):
    BYTES = "bytes"
    BITS = "bits"
    PACKED = "packed"


Source = Annotated[Path, typer.Argument(help="A file, or - for standard input.")]
Target = Annotated[Path, typer.Argument(help="A file, or - for standard output.")]
SamplesOption = Annotated[
    Samples,
    typer.Option(
        "--format",
        help="The codewords: BPSK as float32, complex64, int16 or int8, with 1 sent as +1; or a "
        "bit a byte.",
    ),
]
PayloadsOption = Annotated[
    Payloads,
    typer.Option(
        help="bytes: any file, cut into frames, MSB first. bits: a bit a byte. packed: each "
        "frame starts on a byte, as with the blocks' packed=True."
    ),
]


@contextmanager
def opened(source: Path, target: Path) -> Iterator[tuple[io.BufferedReader, BinaryIO]]:
    """The target is emptied only once the source is known to be another, readable file."""
    with open(sys.stdin.fileno() if source == STANDARD else source, "rb") as reader:
        if target == STANDARD:
            if sys.stdout.isatty():
                raise ValueError("the output is binary; name a file for it, or pipe it")
            yield reader, sys.stdout.buffer
            return
        if target.is_file() and os.path.samestat(target.stat(), os.fstat(reader.fileno())):
            raise ValueError(f"{target} is both the input and the output; name another output")
        with target.open("wb") as writer:
            yield reader, cast(BinaryIO, writer)


class Framer:
    """Cuts what arrives in pieces of any size into frames, and keeps the rest for later."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.rest: NDArray[np.uint8] = np.empty(0, np.uint8)

    def frames(self, piece: NDArray[np.uint8]) -> NDArray[np.uint8]:
        joined = np.concatenate([self.rest, piece])
        whole = joined.size - joined.size % self._size
        self.rest = joined[whole:]
        return joined[:whole].reshape(-1, self._size)


def pieces(reader: io.BufferedReader, most_bytes: int = CHUNK_BYTES) -> Iterator[NDArray[np.uint8]]:
    """Gives what a pipe holds without waiting for more."""
    while piece := reader.read1(most_bytes):
        yield np.frombuffer(piece, np.uint8)


def write(writer: BinaryIO, values: NDArray[Any]) -> None:
    writer.write(values.tobytes())
    writer.flush()
