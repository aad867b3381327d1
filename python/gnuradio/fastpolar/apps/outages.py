# SPDX-License-Identifier: GPL-3.0-or-later
"""The times at which a base station could miss packets through no fault of the nodes."""

import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Outages:
    """Running totals. The difference between two of them says what happened in between."""

    overflows: int = 0
    clippings: int = 0
    reopenings: int = 0
    """How often the radio was opened again, which restarts its clock."""
    seconds: float = 0
    """How long the overflows and the clipping lasted."""

    def _paired_with(self, other: "Outages") -> "zip[tuple[Any, Any]]":
        return zip(vars(self).values(), vars(other).values(), strict=True)

    def __add__(self, other: "Outages") -> "Outages":
        return Outages(*(ours + theirs for ours, theirs in self._paired_with(other)))

    def __sub__(self, other: "Outages") -> "Outages":
        return Outages(*(ours - theirs for ours, theirs in self._paired_with(other)))

    def explain(self, missed: int, elapsed: float) -> int:
        """How many of a node's missed packets these outages could have hit.

        The packets are taken to be evenly spread over `elapsed`, the seconds between the two
        packets that were heard.
        """
        if self == Outages():
            return 0
        if self.reopenings or elapsed <= 0:
            return missed
        period = elapsed / (missed + 1)
        # Each outage may also cut a burst that began before it.
        return min(missed, math.ceil(self.seconds / period) + self.overflows + self.clippings)

    def summary(self) -> list[str]:
        """A clause for the overflows and one for the clipping, if there were any."""
        counts = {
            "samples were lost in an overflow": self.overflows,
            "the input clipped": self.clippings,
        }
        return [f"{what} {times(count)}" for what, count in counts.items() if count]


def times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"
