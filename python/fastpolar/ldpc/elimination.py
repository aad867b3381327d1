# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns parity checks into equations that an encoder can solve one after another."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

# These bound the time to some ten seconds, and the memory to about a gigabyte.
MAX_BITS_ADDED = 1 << 38
MAX_ONES = 1 << 26
TOO_DENSE = (
    "the parity checks are too far from triangular to find an encoder in reasonable time; "
    "put the parity bits last, or take a shorter code"
)

Row = Sequence[int] | int
"""Rising positions, or a bit mask once it has been added to."""


def _mask(row: Row) -> int:
    return row if isinstance(row, int) else sum(1 << position for position in row)


def _positions(row: Row) -> NDArray[np.int32]:
    if not isinstance(row, int):
        return np.array(row, np.int32)
    octets = np.frombuffer(row.to_bytes(row.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(octets, bitorder="little")).astype(np.int32)


def triangular_equations(checks: Iterable[Sequence[int]]) -> list[NDArray[np.int32]]:
    """Sums of checks that each end at a position of their own, in rising order of it.

    Checks that follow from the others drop out. Rows are reduced no further than this, so that the
    nearly triangular matrices of the standards stay sparse.
    """
    ending_at: dict[int, Row] = {}
    bits_added = 0
    for check in checks:
        if check[-1] not in ending_at:
            ending_at[check[-1]] = check
            continue
        row = _mask(check)
        while (last := row.bit_length() - 1) in ending_at:
            ending_at[last] = other = _mask(ending_at[last])
            row ^= other
            bits_added += last
        if bits_added > MAX_BITS_ADDED:
            raise ValueError(TOO_DENSE)
        if row:
            ending_at[last] = row
    if sum(row.bit_count() for row in ending_at.values() if isinstance(row, int)) > MAX_ONES:
        raise ValueError(TOO_DENSE)
    return [_positions(ending_at[last]) for last in sorted(ending_at)]
