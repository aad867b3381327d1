# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns signals into a request to stop, so that a command can finish its work."""

import math
import signal
import threading
import time

GRACE_SECONDS = 3.0
"""After Ctrl-C or SIGTERM, another of them ends the command at once only after this long."""


class Stop(threading.Event):
    """Set by Ctrl-C, by SIGTERM, or `duration` seconds after its clock is started.

    The main thread must poll it: a signal that came during `wait` could deadlock.
    """

    def __init__(self, duration: float | None) -> None:
        super().__init__()
        self._duration = duration
        self._deadline = math.inf
        self._is_requested = False
        signal.signal(signal.SIGALRM, lambda *_: self.set())
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._handle)

    def set(self) -> None:
        # A signal's handler may interrupt this very method, and the event's lock is not reentrant.
        if not self._is_requested:
            self._is_requested = True
            super().set()

    def _handle(self, number: int, _: object) -> None:
        # An output that is blocked for good must not make the command immortal.
        if time.monotonic() > self._deadline:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        self._deadline = min(self._deadline, time.monotonic() + GRACE_SECONDS)
        self.set()

    def start_clock(self) -> None:
        if self._duration is not None:
            signal.setitimer(signal.ITIMER_REAL, self._duration)
            self._duration = None
