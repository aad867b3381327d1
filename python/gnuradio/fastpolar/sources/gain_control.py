# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses a receiver's gain for sensitivity, and backs off when its input clips."""

import collections
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from fastpolar.modem.channel import Samples
from fastpolar.modem.measures import decibels_of

BACK_OFF_DB = 6
NOISE_DBFS = -25
"""Noise at this level hides that of an 8-bit converter, so more gain would only cost headroom."""
LOUDEST_DBFS = -6
"""The gain is not raised so far that the loudest signal would exceed this level."""
LEAST_RISE_DB = 1
SETTLING_SECONDS = 0.5
"""After a change, a driver's buffers still hold samples that were taken at the earlier gain."""
FIRST_WINDOW_SECONDS, WINDOW_SECONDS = 0.5, 60.0
"""The levels are watched for this long before the gain is raised."""
LEAST_BLOCK = 256
"""Fewer samples than this do not show a level."""


@dataclass(frozen=True)
class GainRange:
    """The gains, in dB, among which a station may choose, and the function that sets one."""

    lowest: float
    first: float
    highest: float
    set_gain: Callable[[float], object]


class GainControl:
    """Unlike a radio's own AGC, it holds the gain still during bursts that do not clip."""

    def __init__(self, gains: GainRange, sample_rate: float) -> None:
        self._gains, self._rate = gains, sample_rate
        self._changes: collections.deque[str] = collections.deque(maxlen=16)
        self.gain = gains.first
        gains.set_gain(self.gain)
        self._start_window(FIRST_WINDOW_SECONDS)

    @property
    def is_settling(self) -> bool:
        """Whether the next samples may have been taken at either of two gains."""
        return self._elapsed < 0

    def _start_window(self, seconds: float, delay: float = 0) -> None:
        self._window, self._elapsed = seconds, -delay
        self._quietest, self._loudest = math.inf, 0.0

    def _change_by(self, step: float, reason: str) -> None:
        gain = min(max(self.gain + step, self._gains.lowest), self._gains.highest)
        self._start_window(WINDOW_SECONDS, 0 if gain == self.gain else SETTLING_SECONDS)
        if gain == self.gain:
            return
        try:
            self._gains.set_gain(gain)
        except RuntimeError:
            # The watchdog reports a radio that has failed.
            return
        self.gain = gain
        self._changes.append(f"The gain is now {gain:g} dB, {reason}.")

    def add(self, samples: Samples, has_clipped: bool) -> None:
        """Takes the radio's next samples."""
        self._elapsed += len(samples) / self._rate
        if self.is_settling:
            return
        if has_clipped:
            self._change_by(-BACK_OFF_DB, "since the input clipped")
        elif len(samples) >= LEAST_BLOCK:
            power = float(np.vdot(samples, samples).real) / len(samples)
            self._quietest, self._loudest = min(self._quietest, power), max(self._loudest, power)
            if self._elapsed >= self._window:
                noise, loudest = decibels_of(self._quietest), decibels_of(self._loudest)
                room = min(NOISE_DBFS - noise, LOUDEST_DBFS - loudest)
                self._change_by(math.floor(room) if room >= LEAST_RISE_DB else 0, "for sensitivity")

    def changes(self) -> Iterator[str]:
        """Gives a sentence for each change since the last call."""
        while self._changes:
            yield self._changes.popleft()
