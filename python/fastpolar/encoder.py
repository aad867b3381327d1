# SPDX-License-Identifier: GPL-3.0-or-later
"""Encoding of NumPy arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .codes.polar_code import PolarCode, native_code
from .support.arguments import frames_of

PACKED_ADVICE = "; if these are packed bytes, pass packed=True"


class Encoder:
    """Adds the CRC and encodes. Threads may share an encoder."""

    def __init__(self, code: PolarCode, *, isa: str = "auto") -> None:
        self._native = _core.Encoder(native_code(code), str(isa))
        self.code = code

    def encode(self, bits: ArrayLike, *, packed: bool = False) -> NDArray[np.uint8]:
        """Turns payloads of shape (..., k), each entry 0 or 1, into codewords of shape (..., n).

        With `packed`, a payload is ceil(k / 8) bytes, MSB first.
        """
        k = self.code.k
        if isinstance(bits, bytes):
            bits = np.frombuffer(bits, np.uint8)
        if packed:
            given = frames_of("the packed payloads", bits, (k + 7) // 8)
        else:
            given = frames_of("the payload bits", bits, k, PACKED_ADVICE)
        with np.errstate(invalid="ignore"):
            payloads = np.ascontiguousarray(given, np.uint8)
        words, were_bits = self._native.encode(payloads, bool(packed))
        if not were_bits or (given.dtype != np.uint8 and not np.array_equal(given, payloads)):
            wrong = given[(given != payloads) | (payloads > (255 if packed else 1))][0]
            valid = "bytes" if packed else f"0 or 1{PACKED_ADVICE}"
            raise ValueError(f"a payload holds {wrong}; its entries must be {valid}")
        return words


def polar_transform(bits: ArrayLike) -> NDArray[np.uint8]:
    """Multiplies rows of bits by the polar matrix, which is its own inverse."""
    out = np.array(bits, np.uint8, order="C", ndmin=1)
    _core.transform_in_place(out, out.shape[-1])
    return out
