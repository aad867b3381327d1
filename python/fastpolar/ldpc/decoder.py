# SPDX-License-Identifier: GPL-3.0-or-later
"""Min-sum decoding of NumPy arrays."""

import numbers
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _simulation
from ..support.arguments import flag, frames_of, one_of, whole_number
from .code import LdpcCode

MAX_ITERATIONS = 10_000
MAX_OFFSET = 8
DEFAULT_SCALE = 0.75


@dataclass(eq=False, slots=True)
class LdpcResult:
    """What `LdpcDecoder.decode` found for a batch of shape (..., n)."""

    bits: NDArray[np.uint8]
    """(..., k): the payloads."""
    checks_ok: NDArray[np.bool_]
    """(...): whether the decisions satisfy every parity check."""
    iterations: NDArray[np.uint16]
    """(...): how many the frame took."""


def _within(name: str, value: object, least: float, most: float) -> float:
    if not isinstance(value, numbers.Real) or not least <= float(value) <= most:
        raise ValueError(f"{name} is {value!r}; it must be from {least} to {most}")
    return float(value)


class LdpcDecoder:
    """A min-sum decoder with a frame in each lane of a vector. It releases the GIL.

    A check's message is max(`scale` * the least magnitude - `offset`, 0). With neither given, the
    scale is 0.75.

    Args:
        iterations: The most that a frame gets.
        schedule: "layered" or "flooding".
        scale: For scaled min-sum.
        offset: For offset min-sum, in units of LLR.
        early_stop: Whether a frame ends once it satisfies every check.
        precision: "int8" or "float32".
        isa: "auto", or one of `available_isas()`. All give the same bits.
    """

    def __init__(
        self,
        code: LdpcCode,
        iterations: int = 10,
        *,
        schedule: str = "layered",
        scale: float | None = None,
        offset: float | None = None,
        early_stop: bool = True,
        precision: str = "int8",
        isa: str = "auto",
    ) -> None:
        if not isinstance(code, LdpcCode):
            raise ValueError(f"code is {code!r}; it must be a fastpolar.ldpc.LdpcCode")
        if scale is None:
            scale = DEFAULT_SCALE if offset is None else 1
        scale = _within("scale", scale, 0.1, 1)
        offset = 0 if offset is None else _within("offset", offset, 0, MAX_OFFSET)
        iterations = whole_number("iterations", iterations, 1, MAX_ITERATIONS)
        self.code = code
        self.isa = _simulation.resolve_isa(str(isa))
        self.native = _simulation.LdpcDecoder(
            code._native,
            iterations,
            one_of("schedule", schedule, {"layered": True, "flooding": False}),
            scale,
            offset,
            flag("early_stop", early_stop),
            one_of("precision", precision, {"int8": False, "float32": True}),
            self.isa,
        )
        self.description = ", ".join(
            [f"{schedule} min-sum"]
            + [f"scale {scale:.9g}"] * (scale != 1)
            + [f"offset {offset:.9g}"] * (offset != 0)
            + [f"{'up to ' if early_stop else ''}{iterations} iterations", precision]
        )

    @property
    def batch_frames(self) -> int:
        """The frames that are decoded at once, in about the time of one."""
        return self.native.batch_frames

    def decode(self, llr: ArrayLike, *, packed: bool = False) -> LdpcResult:
        """Decodes true LLRs of shape (..., n), positive for a one: their scale matters.

        With `packed`, each payload comes as ceil(k / 8) bytes, MSB first.
        """
        soft = frames_of("the LLRs", llr, self.code.n)
        if soft.dtype.kind in "bu":
            raise ValueError(f"the LLRs are {soft.dtype}, which has no sign; they must be floats")
        rows = np.require(soft.reshape(-1, self.code.n), np.float32, ["C", "A"])
        bits, checks_ok, iterations = self.native.decode(rows)
        if not packed:
            bits = np.unpackbits(bits, axis=1, count=self.code.k)
        shape = soft.shape[:-1]
        return LdpcResult(
            bits.reshape(*shape, bits.shape[1]), checks_ok.reshape(shape), iterations.reshape(shape)
        )
