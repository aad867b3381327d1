# SPDX-License-Identifier: GPL-3.0-or-later
"""Notices overflows and clipping in a base station's samples, and tells the user of them."""

import bisect
import collections
import math
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pmt

from fastpolar.modem.channel import Samples
from fastpolar.modem.measures import is_clipped
from fastpolar.modem.sought import Sought

from ..sources.gain_control import GainControl
from .inbox import Letter
from .outages import Outages, times
from .stream_clock import Segment, StreamClock

KEPT_EVENTS = 1 << 14
"""The history must reach back to the oldest packet that still waits to be taken."""
PAUSE_SYMBOLS = 256
"""Clipping that pauses for fewer symbols than this is counted once."""
SLACK_SYMBOLS = 4
"""A receiver may place a burst this much too early."""
LEAST_GAP_SECONDS = 1e-3
"""A smaller step in a recording's time stamps is taken for their rounding."""
REPEAT_SECONDS = 60.0
"""A warning of the same kind is repeated no sooner than this."""


def _number_in(value: Any) -> float | None:
    """A tag's number, or the sum of the whole seconds and the fraction in a time's tuple."""
    try:
        number = float(np.sum(pmt.to_python(value)))
    except (TypeError, ValueError):
        return None
    return number if math.isfinite(number) else None


def _clock_tags(tags: list[tuple[int, Any]]) -> dict[int, dict[str, float | None]]:
    """The values of the tags that describe the stream, by index and key."""
    found: dict[int, dict[str, float | None]] = {}
    for index, tag in tags:
        if (key := str(tag.key)) in ("rx_time", "rx_rate", "rx_freq"):
            found.setdefault(index, {})[key] = _number_in(tag.value)
    return found


@dataclass(frozen=True)
class _Event:
    """The clock and the total outages, as they stand from `sample` until the next event."""

    sample: int
    segment: Segment
    outages: Outages


class InputWatch:
    """Counts a stream's outages. The flowgraph's thread calls `add`, and another may use the rest.

    Args:
        sought: What the receiver listens for.
        is_radio: Whether the samples come in real time, so that their stamps can be checked.
        gain_control: If given, it hears of every sample too.
    """

    def __init__(self, sought: Sought, is_radio: bool, gain_control: GainControl | None) -> None:
        self._is_radio, self._gain_control = is_radio, gain_control
        self._sps = sought.sps
        self._clock = StreamClock(Segment(0, 0, sought.sample_rate))
        self._events = collections.deque([_Event(0, self._clock.segment, Outages())], KEPT_EVENTS)
        self._lock = threading.Lock()
        self._frequency: float | None = None
        self._clipped_until = -math.inf
        self._warned: dict[str, tuple[int, float]] = {}
        self.samples = 0

    @property
    def outages(self) -> Outages:
        return self._events[-1].outages

    def _record(self, sample: int, more: Outages) -> None:
        with self._lock:
            sample = max(sample, self._events[-1].sample)
            self._events.append(_Event(sample, self._clock.segment, self.outages + more))

    def _follow_tags(self, sample: int, tags: dict[str, Any], arrival: float) -> None:
        """GNU Radio's radio blocks tag the first sample after each overflow or change of tuning."""
        before, frequency = self._clock.segment, self._frequency
        counted, stamp = before.time_of(sample), tags.get("rx_time")
        rate = max(tags.get("rx_rate") or 0, 0) or before.rate
        self._frequency = tags.get("rx_freq", frequency)
        is_retuned = (rate, self._frequency) != (before.rate, frequency)
        is_overflow = self._is_radio and sample > 0 and not is_retuned
        if is_overflow:
            self._clock.resume(sample, stamp, rate, arrival)
        else:
            self._clock = StreamClock(Segment(sample, counted if stamp is None else stamp, rate))
        lost = self._clock.segment.start - counted
        if not self._is_radio:
            is_overflow = sample > 0 and lost > LEAST_GAP_SECONDS
        self._record(sample, Outages(overflows=1, seconds=lost) if is_overflow else Outages())

    def add(self, samples: Samples, tags: list[tuple[int, Any]]) -> None:
        """Takes the next samples, and each of their tags with its index among them."""
        now, first, count = time.monotonic(), self.samples, len(samples)
        for index, values in sorted(_clock_tags(tags).items()):
            arrival = now - (count - index) / self._clock.segment.rate
            if index:
                self._clock.note_arrival(first + index, arrival)
            self._follow_tags(first + index, values, arrival)
        self._clock.note_arrival(first + count, now)
        if has_clipped := is_clipped(samples):
            is_new = first > self._clipped_until + PAUSE_SYMBOLS * self._sps
            self._clipped_until = first + count
            seconds = count / self._clock.segment.rate
            self._record(first, Outages(clippings=int(is_new), seconds=seconds))
        if self._gain_control:
            self._gain_control.add(samples, has_clipped)
        self.samples += count

    def annotated(self, packet: Letter) -> Letter:
        """The packet with the outages before it, and with its true time."""
        if not self.outages.overflows and not self.outages.clippings:
            return packet
        sample = int(packet.number("sample_offset"))
        with self._lock:
            place = sample + SLACK_SYMBOLS * self._sps
            later = bisect.bisect(self._events, place, lo=1, key=lambda event: event.sample)
            event = self._events[later - 1]
        if self._is_radio and event.outages.overflows:
            packet = packet.with_number("time", event.segment.time_of(sample))
        return replace(packet, outages=event.outages)

    def _is_due(self, kind: str, count: int) -> bool:
        reported, when = self._warned.get(kind, (0, -math.inf))
        is_due = count > reported and time.monotonic() > when + REPEAT_SECONDS
        if is_due:
            self._warned[kind] = count, time.monotonic()
        return is_due

    def warnings(self) -> Iterator[str]:
        """Gives what the user has not yet been told."""
        outages = self.outages
        if self._is_due("overflows", outages.overflows):
            cause = (
                "the computer or an output does not keep up; try a lower --rate"
                if self._is_radio
                else "the recording has gaps"
            )
            yield f"Samples were lost in an overflow, {times(outages.overflows)} so far: {cause}."
        if self._is_due("clippings", outages.clippings):
            advice = "" if self._gain_control else "lower the gain, or "
            yield (
                f"The input is clipping, {times(outages.clippings)} so far: {advice}move the "
                "nearest transmitter away."
            )
        if self._gain_control:
            yield from self._gain_control.changes()
