# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar encode`."""

import sys

import numpy as np
from numpy.typing import NDArray

from ...codes.polar_code import PolarCode
from ...encoder import Encoder
from .. import raw_streams as raw
from ..option_groups import code_like_the_default, code_or_default, with_group


@with_group("code", code_like_the_default)
def command(
    code: PolarCode | None,
    source: raw.Source = raw.STANDARD,
    target: raw.Target = raw.STANDARD,
    samples: raw.SamplesOption = raw.Samples.FLOAT,
    payload: raw.PayloadsOption = raw.Payloads.BYTES,
) -> None:
    """Encode a file or a pipe into samples that GNU Radio's File Source reads.

    Zeros fill the last frame. The code is (1024, 512) with CRC-16, unless you give another.
    """
    code = code_or_default(code)
    encoder = Encoder(code)
    packed = payload is raw.Payloads.PACKED
    size = (code.k + 7) // 8 if packed else code.k
    framer = raw.Framer(size)
    symbols = np.array([0 if samples is raw.Samples.BITS else -1, 1], samples.dtype)
    # A code of low rate makes much of a little input.
    piece_bytes = max(1, raw.CHUNK_BYTES * code.k // code.n // 8)

    with raw.opened(source, target) as (reader, writer):

        def send(piece: NDArray[np.uint8]) -> None:
            raw.write(writer, symbols[encoder.encode(framer.frames(piece), packed=packed)])

        for piece in raw.pieces(reader, piece_bytes):
            if payload is raw.Payloads.BITS and piece.max() > 1:
                raise ValueError(
                    f"the input holds the byte {piece.max()}, and --payload bits takes only 0 and "
                    "1; for an ordinary file, use --payload bytes"
                )
            send(np.unpackbits(piece) if payload is raw.Payloads.BYTES else piece)
        if spare := -framer.rest.size % size:
            send(np.zeros(spare, np.uint8))
            unit = "bytes" if packed else "bits"
            print(f"fastpolar: {spare} zero {unit} fill the last frame", file=sys.stderr)
