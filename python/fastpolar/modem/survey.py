# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps what is worth examining of a stream in which no packet is heard."""

import numpy as np

from .channel import Samples
from .diagnosis import Diagnosis
from .measures import burstiness, preamble_samples
from .sought import Sought

LOUDEST_KEPT = 3


class Survey:
    """Keeps the latest stretch of a stream, and the few that have the most striking bursts."""

    def __init__(self, sought: Sought) -> None:
        self._diagnosis = Diagnosis(sought)
        self._block = preamble_samples(sought.sps)
        self._length = min(max(1 << 17, 32 * self._block), 1 << 21)
        self._latest: list[Samples] = []
        self._count = 0
        self._loudest: list[tuple[float, Samples]] = []

    def add(self, samples: Samples) -> None:
        """Takes the stream's next samples. Another thread may call `describe` meanwhile."""
        for first in range(0, len(samples), self._length):
            self._latest.append(samples[first : first + self._length].copy())
            self._count += len(self._latest[-1])
            if self._count >= self._length:
                # The overlap holds a whole preamble and header.
                self.end_stretch(overlap=3 * self._block)

    def end_stretch(self, overlap: int = 0) -> None:
        """Call it where the gain changes, since a step inside a stretch would look like a burst."""
        if self._count:
            stretch = self._joined()
            ranked = [*self._loudest, (self._burstiness(stretch), stretch)]
            self._loudest = sorted(ranked, key=lambda each: -each[0])[:LOUDEST_KEPT]
            self._latest = [stretch[max(len(stretch) - overlap, 0) :]]
            self._count = len(self._latest[0])

    def _joined(self) -> Samples:
        joined: Samples = np.concatenate([np.zeros(0, np.complex64), *self._latest])
        parts = joined.view(np.float32)
        parts[~(np.abs(parts) < 1e15)] = 0
        return joined

    def _burstiness(self, samples: Samples) -> float:
        return burstiness(samples, self._block)

    def describe(self) -> str:
        """One line, which names the causes that it finds and what to do about them."""
        kept = [stretch for _, stretch in self._loudest] + [self._joined()]
        return self._diagnosis.of(sorted(filter(len, kept), key=self._burstiness, reverse=True))
