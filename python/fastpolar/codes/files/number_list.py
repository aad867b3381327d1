# SPDX-License-Identifier: GPL-3.0-or-later
"""A list of numbers as a file gave it, before anything is known of what it means."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.exact_math import Floats
from ...support.text import LineError
from ..layout import MAX_LENGTH, MIN_LENGTH, Positions

LENGTHS = [1 << power for power in range(MIN_LENGTH.bit_length() - 1, MAX_LENGTH.bit_length())]
MAX_COLUMNS = 4
MAX_NUMBERS = MAX_COLUMNS * (MAX_LENGTH + 1)
MAX_WORDS = 2 * MAX_NUMBERS
MAX_BITS = 16 * MAX_NUMBERS
TOO_MANY = f"there are more than {MAX_LENGTH} numbers in a list, the limit"


@dataclass(frozen=True)
class NumberList:
    values: Floats
    lines: Positions
    """The line of the file, or the row of the array, that each value is on."""
    name: str = ""
    """Of the variable or the column."""
    headings: tuple[str, ...] = ()
    """The words of the line above the numbers."""
    holds: str | None = None
    """What the numbers mean, if the file's format says so."""
    packed_bits: tuple[str, ...] = ()
    """The bits of each value, the highest first, if all are hexadecimal or binary."""
    is_dump: bool = False
    """Whether those came as bare digits, which are read from left to right."""
    is_keyed: bool = False
    """Whether the values were listed against a rank or a position; the table may not say which."""
    doubtful: int = 0
    """This many of the first values end a line of text, and may belong to a title."""
    skipped_lines: tuple[int, ...] = ()
    """Titles and declarations that have numbers of their own."""
    loose_end: LineError | None = None
    """Why the file may have been cut short; raised unless the arguments show that it was not."""

    def __len__(self) -> int:
        return len(self.values)

    def take(self, index: slice | NDArray[Any]) -> "NumberList":
        return replace(
            self, values=self.values[index], lines=self.lines[index], packed_bits=(), doubtful=0
        )

    @property
    def is_position(self) -> NDArray[np.bool_]:
        values = self.values
        is_whole: NDArray[np.bool_] = values == np.floor(values)
        return is_whole & (values >= 0) & (values <= MAX_LENGTH)

    @property
    def is_rising(self) -> bool:
        return bool((self.values[1:] > self.values[:-1]).all())

    @property
    def has_repeats(self) -> bool:
        return len(np.unique(self.values)) < len(self)

    @property
    def is_permutation(self) -> bool:
        """Of the whole numbers from 0 on, or from 1 on."""
        rising = np.sort(self.values)
        return rising[0] in (0, 1) and np.array_equal(rising, rising[0] + np.arange(len(self)))

    def refuse_where(self, is_wrong: NDArray[np.bool_], cause: str) -> None:
        if is_wrong.any():
            index = int(is_wrong.argmax())
            raise LineError(int(self.lines[index]), cause.format(f"{self.values[index]:.15g}"))

    def whole_numbers(self) -> Positions:
        self.refuse_where(self.values != np.floor(self.values), "'{}' is not a whole number")
        no_position = f"{{}} is no position; they run from 0 to {MAX_LENGTH - 1}"
        self.refuse_where(~self.is_position, no_position)
        return self.values.astype(np.intp)

    def distinct_positions(self) -> Positions:
        positions = self.whole_numbers()
        is_repeat = np.ones(len(self), bool)
        is_repeat[np.unique(positions, return_index=True)[1]] = False
        self.refuse_where(is_repeat, "position {} is given twice")
        return positions

    def require_whole_length(self, what: str) -> None:
        if len(self) not in LENGTHS:
            raise LineError(
                int(self.lines[-1]),
                f"the {what} ends after {len(self)} entries; it must have a power of two from "
                f"{MIN_LENGTH} to {MAX_LENGTH}",
            )
