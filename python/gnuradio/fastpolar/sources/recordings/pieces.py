# SPDX-License-Identifier: GPL-3.0-or-later
"""What every reader of recordings gives: samples, and between them what is known of them."""

import math
import numbers
from collections.abc import Iterator
from dataclasses import dataclass

from fastpolar.modem.channel import Samples


@dataclass(frozen=True)
class Mark:
    """Of the samples that follow. None leaves a fact as it was."""

    sample_rate: float | None = None
    frequency: float | None = None
    time: float | None = None
    """In seconds; of Unix time, if the recorder knew it."""
    lost_samples: int = 0
    """Since the samples before."""


@dataclass(frozen=True)
class Note:
    """Something that the user should know, once."""

    text: str


@dataclass(frozen=True)
class Doubt:
    """A reason to think that the file is misread. It is told only if no packet is heard."""

    text: str


Piece = Samples | Mark | Note | Doubt
Pieces = Iterator[Piece]


def known(number: object) -> float | None:
    """Recorders write 0 for a rate or a frequency that they do not know."""
    if isinstance(number, numbers.Real) and 0 < float(number) < math.inf:
        return float(number)
    return None
