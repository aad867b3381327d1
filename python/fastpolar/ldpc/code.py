# SPDX-License-Identifier: GPL-3.0-or-later
"""`LdpcCode`: a parity-check matrix, and its encoder."""

import hashlib
import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _simulation
from ..codes.layout import MAX_LENGTH
from ..support.arguments import frames_of, whole_number
from ..support.text import read_text
from .alist import parse_alist
from .elimination import triangular_equations
from .standards import standard_checks

Indices = NDArray[np.int32]


def _end_to_end(rows: Sequence[Sequence[int] | Indices]) -> tuple[Indices, Indices]:
    return np.concatenate(rows).astype(np.int32), np.cumsum(list(map(len, rows)), dtype=np.int32)


def _checked(check: Iterable[int], n: int) -> list[int]:
    positions = sorted(
        # The full test is slow, and a matrix can have a million ones.
        i if type(i) is int and 0 <= i < n else whole_number("a check's position", i, 0, n - 1)
        for i in check
    )
    if len(set(positions)) < len(positions):
        raise ValueError(f"the check {positions} holds a position twice")
    return positions


class LdpcCode:
    """A binary code of length `n`. Each of `checks` lists positions whose bits add up to zero.

    The payload shows in the codeword, at `payload_positions`: as far to the front as can be.
    """

    def __init__(self, n: int, checks: Iterable[Iterable[int]], name: str = "") -> None:
        self.n = whole_number("n", n, 2, MAX_LENGTH)
        printable = "".join(c if c.isprintable() and c != "\ufffd" else " " for c in name)
        self.name = " ".join(printable.split())
        rows = [row for check in checks if (row := _checked(check, self.n))]
        if not rows:
            raise ValueError("an LDPC code needs at least one parity check")
        self._positions, self._ends = _end_to_end(rows)
        self.k = len(self.payload_positions)
        if self.k == 0:
            raise ValueError(f"the checks fix all {self.n} bits, and leave none for a payload")
        matrix = np.concatenate([[self.n], self._ends, self._positions]).astype("<i4")
        self.fingerprint = hashlib.sha256(matrix.tobytes()).hexdigest()[:16]

    @classmethod
    def standard(cls, name: str) -> "LdpcCode":
        """One of `STANDARD_NAMES`: "802.3an", or "802.11n-1/2" and its siblings of length 1944."""
        return cls(*standard_checks(name), name)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "LdpcCode":
        """Reads a parity-check matrix in MacKay's alist format."""
        try:
            return cls(*parse_alist(read_text(Path(path))), Path(path).stem)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None

    @property
    def rate(self) -> float:
        return self.k / self.n

    @property
    def checks(self) -> list[list[int]]:
        return [row.tolist() for row in np.split(self._positions, self._ends[:-1])]

    @property
    def payload_positions(self) -> NDArray[np.intp]:
        positions, ends = self._equations
        return np.setdiff1d(np.arange(self.n), positions[ends - 1])

    def encode(self, bits: ArrayLike) -> NDArray[np.uint8]:
        """Turns payloads of shape (..., k), each entry 0 or 1, into codewords of shape (..., n)."""
        given = frames_of("the payload bits", bits, self.k)
        if (wrong := given[(given != 0) & (given != 1)]).size:
            raise ValueError(f"a payload holds {wrong[0]}; its entries must be 0 or 1")
        payloads = np.packbits(given.reshape(-1, self.k) != 0, axis=1)
        return self._native.encode(payloads).reshape(*given.shape[:-1], self.n)

    @cached_property
    def _equations(self) -> tuple[Indices, Indices]:
        return _end_to_end(triangular_equations(self.checks))

    @cached_property
    def _native(self) -> _simulation.LdpcCode:
        return _simulation.LdpcCode(self.n, self._positions, self._ends, *self._equations)

    def __getstate__(self) -> dict[str, Any]:
        derived = ("_equations", "_native")
        return {name: value for name, value in vars(self).items() if name not in derived}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LdpcCode) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<LdpcCode ({self.n}, {self.k}), {self.fingerprint}>"
