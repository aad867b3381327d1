# SPDX-License-Identifier: GPL-3.0-or-later
"""Notices that a radio has failed. GNU Radio only logs that, and then waits for ever."""

import threading
import time
from collections.abc import Callable

from gnuradio import gr

START_SECONDS = 5.0
SILENCE_SECONDS = 3.0
STOP_SECONDS = 2.0
LONGEST_STEP_SECONDS = 0.5
"""Time in which the watchdog itself could not run is not held against the radio."""


class RadioError(OSError):
    """The radio could not be opened, did not start, or stopped."""


def _ends_within(action: Callable[[], object], seconds: float) -> bool:
    errors = []

    def act() -> None:
        try:
            action()
        except RuntimeError as error:
            errors.append(error)

    thread = threading.Thread(target=act, daemon=True)
    thread.start()
    for _ in range(round(seconds / LONGEST_STEP_SECONDS)):
        thread.join(LONGEST_STEP_SECONDS)
    if errors:
        raise errors[0]
    return not thread.is_alive()


def start(graph: gr.top_block) -> None:
    """If a block throws as it starts, `start` never returns, and the graph cannot be stopped."""
    if not _ends_within(graph.start, START_SECONDS):
        raise RadioError("the radio did not start")


def stop(graph: gr.top_block) -> None:
    """Gives up on a driver that hangs."""
    graph.stop()
    _ends_within(graph.wait, STOP_SECONDS)


class Watchdog:
    """Raises `RadioError` once a count of samples stands still."""

    def __init__(self) -> None:
        self._samples = 0
        self._checked = time.monotonic()
        self._silence = 0.0

    def check(self, samples: int, complaint: str = "") -> None:
        now = time.monotonic()
        step, self._checked = min(now - self._checked, LONGEST_STEP_SECONDS), now
        self._silence = self._silence + step if samples == self._samples else 0
        self._samples = samples
        if not samples and self._silence > START_SECONDS:
            raise RadioError(complaint or f"the radio gave no samples in {START_SECONDS:g} seconds")
        if samples and self._silence > SILENCE_SECONDS:
            raise RadioError(complaint or "the radio stopped giving samples, and may be unplugged")
