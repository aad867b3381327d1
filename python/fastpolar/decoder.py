# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoding of NumPy arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .codes.polar_code import PolarCode, native_code
from .options import OPTIONS, native_options, with_decoder_options
from .support.arguments import frames_of

NATIVE_TYPES = (np.dtype(np.float32), np.dtype(np.float64), np.dtype(np.int8))


@dataclass(eq=False, slots=True)
class DecodeResult:
    """What `Decoder.decode` found for a batch of shape (..., n)."""

    bits: NDArray[np.uint8]
    """(..., k): the payloads. Where the CRC failed, those of the most likely path."""
    crc_ok: NDArray[np.bool_]
    """(...): whether a path passed the CRC."""
    list_size: NDArray[np.uint16]
    """(...): the list size of the stage that answered."""
    rnti: NDArray[np.uint16] | None = None
    """(...), for a 5G code with several RNTIs: the one found, or 0 where the frame failed."""
    probability: NDArray[np.float64] | None = None
    """(...), with `soft`: the probability that the payload is right."""
    llr: NDArray[np.float32] | None = None
    """(..., n), with `soft`: the a-posteriori LLRs, in the input's sign convention."""


@with_decoder_options
class Decoder:
    """A CRC-aided list decoder. It releases the GIL, and threads may share it.

    Args:
        code: The code to decode.
        list_size: A power of two from 1 to 1024; 1 is Fast-SSC.
    """

    def __init__(self, code: PolarCode, list_size: int = 8, **options: Any) -> None:
        for name in options.keys() - OPTIONS:
            raise TypeError(f"Decoder() got an unexpected keyword argument {name!r}")
        native = native_options(code, list_size, **options)
        self._native = _core.Decoder(native_code(code), native)
        self._n = code.n
        self.code = code
        self.list_size = native.list_size

    @property
    def isa(self) -> str:
        """The instruction set in use."""
        return self._native.isa

    @property
    def precision(self) -> str:
        """The arithmetic in steady noise. It is "int16" for the codes on which int8 lacks the
        range. Frames that fade too deeply for either are decoded in float32."""
        return self._native.precision.name

    @property
    def unrolled(self) -> bool:
        """Whether the stages run code generated for this polar code. Wide lists never do, and
        count only if there is no other stage."""
        return self._native.unrolled

    @property
    def ladder(self) -> tuple[int, ...]:
        """The list size of each stage, `list_size` last."""
        return tuple(self._native.ladder)

    @property
    def workspace_bytes(self) -> int:
        """The memory held for each thread that decodes."""
        return self._native.workspace_bytes

    def decode(self, llr: ArrayLike, *, packed: bool = False, soft: bool = False) -> DecodeResult:
        """Decodes soft values of shape (..., n), at any scale.

        NaN is an erasure and an infinity is a certain bit. With `packed`, each payload comes as
        ceil(k / 8) bytes, MSB first. With `soft`, the values must be true LLRs, and the result also
        has `probability` and `llr`; that takes much longer, and changes no bit.
        """
        values = frames_of("the soft values", llr, self._n)
        if not (
            values.dtype in NATIVE_TYPES and values.flags.c_contiguous and values.flags.aligned
        ):
            if values.dtype.kind in "bu":
                raise ValueError(
                    f"the soft values are {values.dtype}, which has no sign; they must be floats "
                    "or signed integers (for hard bits, pass 2.0 * bits - 1)"
                )
            values = np.array(values, np.float32 if values.itemsize <= 4 else np.float64, order="C")
        return DecodeResult(*self._native.decode(values, bool(packed), bool(soft)))
