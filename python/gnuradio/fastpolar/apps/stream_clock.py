# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a radio's time true across overflows, whatever time stamps its driver gives."""

import math
from dataclasses import dataclass

STAMP_SCALES = (1, 0.5)
"""SoapyRTLSDR 0.3.3 counts bytes in place of samples, so its stamps advance twice too fast."""
TOLERANCE_SECONDS = 0.1
"""A true stamp may lie this far ahead of the computer's clock."""
MOST_DRIFT = 5e-4
"""The rates of the radio's clock and the computer's differ by less than this share."""


@dataclass
class Segment:
    """A run of samples of which none was lost. Times are in seconds on the radio's clock."""

    first_sample: int
    start: float
    rate: float
    earliest_start: float | None = None
    """If `start` is only an estimate, this is where the segment before it ended."""

    def time_of(self, sample: int) -> float:
        return self.start + (sample - self.first_sample) / self.rate


class StreamClock:
    """Checks a radio's time stamps against the times at which its samples reach the computer.

    No sample arrives before it was taken, so the samples that arrive soonest show the offset
    between the two clocks. Each `arrival` is in seconds of the computer's monotonic clock.
    """

    def __init__(self, first: Segment) -> None:
        self.segment = first
        self._origin = first.start
        self._offset = math.inf
        self._samples = first.first_sample

    def note_arrival(self, samples: int, arrival: float) -> None:
        """Takes the time by which this many samples had arrived in all."""
        segment = self.segment
        offset = arrival - segment.time_of(samples)
        if segment.earliest_start is None:
            drift = MOST_DRIFT * (samples - self._samples) / segment.rate
            self._offset = min(self._offset + drift, offset)
        elif offset < self._offset:
            # The estimate was too late, by the time for which its samples had been buffered.
            segment.start = max(segment.start + offset - self._offset, segment.earliest_start)
        self._samples = samples

    def resume(self, sample: int, stamp: float | None, rate: float, arrival: float) -> None:
        """Starts a segment after an overflow, at the driver's stamp if that can be true."""
        earliest, latest = self.segment.time_of(sample), arrival - self._offset
        advances = [] if stamp is None else [(stamp - self._origin) * s for s in STAMP_SCALES]
        for start in (self._origin + advance for advance in advances):
            if earliest + 0.5 / rate < start <= latest + TOLERANCE_SECONDS:
                self.segment = Segment(sample, start, rate)
                return
        self.segment = Segment(sample, max(earliest, latest), rate, earliest)
