# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts a point's frames into chunks, and adds up their outcomes in order.

A point ends at the very frame that brings its last error, so its totals do not depend on how the
frames were cut up, or on which chunk came back first.
"""

import math
from dataclasses import dataclass, replace

from .._core import version
from .channel import Channel
from .curves import Curve
from .point import Point
from .workers import Chunk, Outcome

# How far a point without errors may run ahead of what is known of it.
GROWTH = 8
# How many times smaller than usual a chunk may be.
MOST_SHRINKING = 16


@dataclass(frozen=True)
class Goal:
    """A point ends when it has the errors or the frames, and a curve when it is below `min_fer`."""

    errors: int
    max_frames: int
    min_fer: float = 0.0

    def progress(self, point: Point) -> float:
        return min(max(point.frame_errors / self.errors, point.frames / self.max_frames), 1)

    def is_met(self, point: Point) -> bool:
        return point.frame_errors >= self.errors or point.frames >= self.max_frames


class Tally:
    def __init__(self, curve: Curve, channel: Channel, goal: Goal, start: Point) -> None:
        self.point = start
        self.previous: Tally | None = None
        """Of the same curve, at the next lower Eb/N0."""
        self._curve = curve
        self._channel = channel
        self._goal = goal
        self._handed_out = start.frames
        self._early: dict[int, Outcome] = {}
        self._frames_per_second = 0.0

    @property
    def is_done(self) -> bool:
        return self._goal.is_met(self.point)

    @property
    def is_left_out(self) -> bool:
        earlier = self.previous if self._goal.min_fer else None
        while earlier and not (earlier.is_done and earlier.point.fer < self._goal.min_fer):
            earlier = earlier.previous
        return earlier is not None

    @property
    def is_open(self) -> bool:
        return not (self.is_done or self.is_left_out)

    def next_chunk(self, seconds: float, workers: int) -> Chunk | None:
        """None while the chunks that are out will probably end the point."""
        point, goal, batch = self.point, self._goal, self._curve.batch_frames
        growth = goal.errors / point.frame_errors if point.frame_errors else GROWTH
        likely_end = max(point.frames * min(growth, GROWTH), point.frames + batch)
        wanted = min(likely_end, goal.max_frames) - self._handed_out
        may_be_left_out = goal.min_fer and self.previous and not self.previous.is_done
        if self.is_done or may_be_left_out or wanted <= 0:
            return None
        usual = self._frames_per_second * seconds
        # Chunks shrink towards the end, so that the workers finish together.
        share = max(wanted / (2 * workers), usual / MOST_SHRINKING)
        batches = math.ceil(min(wanted, usual, share) / batch) or 1
        first = self._handed_out
        self._handed_out = min(first + batches * batch, goal.max_frames)
        count, missing = self._handed_out - first, goal.errors - point.frame_errors
        return Chunk(self._curve, self._channel, point.ebn0_db, first, count, missing, version)

    def add(self, chunk: Chunk, outcome: Outcome) -> None:
        self._frames_per_second = outcome.frames / max(outcome.seconds, 1e-6)
        self._early[chunk.first] = outcome
        while not self.is_done and self.point.frames in self._early:
            self._count(self._early.pop(self.point.frames))

    def _count(self, outcome: Outcome) -> None:
        point = self.point
        missing = self._goal.errors - point.frame_errors
        numbers, bits, undetected = outcome.errors[:missing].T
        end = int(numbers[-1]) + 1 if len(numbers) == missing else point.frames + outcome.frames
        self.point = replace(
            point,
            frames=end,
            frame_errors=point.frame_errors + len(numbers),
            undetected_errors=point.undetected_errors + int(undetected.sum()),
            bit_errors=point.bit_errors + int(bits.sum()),
            bit_errors_squared=point.bit_errors_squared + int((bits * bits).sum()),
            seconds=point.seconds + outcome.seconds * (end - point.frames) / outcome.frames,
        )


def link_curves(tallies: list[Tally]) -> None:
    latest: dict[object, Tally] = {}
    for tally in sorted(tallies, key=lambda tally: tally.point.ebn0_db):
        tally.previous = latest.get(tally.point.curve_key)
        latest[tally.point.curve_key] = tally
