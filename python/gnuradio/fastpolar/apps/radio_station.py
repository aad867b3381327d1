# SPDX-License-Identifier: GPL-3.0-or-later
"""A base station on a radio, which outlives the radio's failures."""

import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from fastpolar.codes.polar_code import PolarCode
from fastpolar.modem.settings import MAX_SAMPLES_A_BIT, MAX_SPS

from ..sources import radios
from ..sources.tuning import Tuning
from ..sources.watchdog import RadioError
from .base_station import MOST_WAITING, BaseStation
from .inbox import Letter
from .outages import Outages
from .radio_process import run_apart

REPORT_SECONDS = 0.5
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 1.0, 30.0

Report = Callable[[str], object]


@dataclass(frozen=True)
class Status:
    samples: int
    failures: int
    diagnosis: str | None = None
    """Only in the last."""
    outages: Outages = field(default_factory=Outages)


@dataclass(frozen=True)
class Notice:
    """A warning for the user, as opposed to a diagnosis, which travels as a plain string."""

    text: str


@dataclass(frozen=True)
class Listening:
    """The job of the radio's process."""

    is_usrp: bool
    args: str
    tuning: Tuning
    code: PolarCode | None
    options: dict[str, Any]
    """Those of `BaseStation`, with `sps` or `bit_rate`."""

    def _station(self) -> BaseStation:
        symbol_rate = self.tuning.symbol_rate(self.options)
        tuning = self.tuning.for_bursts(symbol_rate, self.options.get("max_offset"))
        if self.is_usrp:
            radio = radios.usrp_source(self.args, tuning)
            rate, tuned = radio.get_samp_rate(), radio.get_center_freq(0)
            gains = radios.usrp_gains(radio) if tuning.gain is None else None
        else:
            most_sps = MAX_SPS if self.code else MAX_SAMPLES_A_BIT
            most = max(2, int(most_sps * symbol_rate / tuning.sample_rate))
            radio = radios.soapy_source(self.args, tuning, most)
            rate, tuned = radio.get_sample_rate(0), radio.get_frequency(0)
            gains = radios.soapy_gains(radio) if tuning.gain is None else None
        options = self.options | tuning.receiver_options(rate, symbol_rate, self.options)
        centre = round(tuning.frequency - tuned * tuning.crystal)
        return BaseStation(radio, self.code, centre=centre, gains=gains, **options)

    def __call__(self, stop: threading.Event) -> Iterator[Letter | Status | Notice | str]:
        station = self._station()
        # A status is due whether packets come or not, so these are taken in another thread.
        news: queue.Queue[Letter | Notice | str | Exception | None] = queue.Queue(MOST_WAITING)

        def status(diagnosis: str | None = None) -> Status:
            failures = station.receiver.failures()
            return Status(station.samples, failures, diagnosis, station.outages())

        def listen() -> None:
            try:
                for packet in station.packets(stop, news.put, lambda text: news.put(Notice(text))):
                    news.put(packet)
                news.put(None)
            except Exception as error:
                news.put(error)

        threading.Thread(target=listen, daemon=True).start()
        while True:
            yield status()
            try:
                item = news.get(timeout=REPORT_SECONDS if station.samples else 0.02)
            except queue.Empty:
                continue
            if isinstance(item, Exception):
                raise item
            if item is None:
                yield status(station.diagnosis())
                return
            yield item


class RadioStation:
    """Like `BaseStation`, but the radio is in another process, and can be opened again.

    Args:
        job: The radio, and what to listen for.
        on_samples: Called each time that the radio has begun to give samples.
        on_failure: If given, it hears of each failure and of the pause before the next attempt,
            and the station goes on. If not, a failure is raised.
    """

    def __init__(
        self,
        job: Listening,
        on_samples: Callable[[], object],
        on_failure: Callable[[RadioError, float], object] | None = None,
    ) -> None:
        self._job, self._on_samples, self._on_failure = job, on_samples, on_failure
        self._earlier_failures = 0
        self._earlier_outages = Outages()
        self._status = Status(0, 0)

    def failures(self) -> int:
        """Bursts that were not decoded."""
        return self._earlier_failures + self._status.failures

    def outages(self) -> Outages:
        return self._earlier_outages + self._status.outages

    def diagnosis(self) -> str | None:
        """What the samples held, once it has stopped without a packet."""
        return self._status.diagnosis

    def _session(
        self, stop: threading.Event, on_silence: Report | None, on_warning: Report | None
    ) -> Iterator[Letter]:
        self._earlier_outages = self.outages() + Outages(reopenings=int(self._status.samples > 0))
        self._earlier_failures, self._status = self.failures(), Status(0, 0)
        opening = radios.opening_seconds(self._job.args)
        for item in run_apart(self._job, stop, opening):
            if isinstance(item, Letter):
                yield replace(item, outages=self._earlier_outages + item.outages)
            elif isinstance(item, Status):
                if item.samples and not self._status.samples:
                    self._on_samples()
                self._status = item
            elif isinstance(item, Notice) and on_warning:
                on_warning(item.text)
            elif isinstance(item, str) and on_silence:
                on_silence(item)

    def packets(
        self,
        stop: threading.Event,
        on_silence: Report | None = None,
        on_warning: Report | None = None,
    ) -> Generator[Letter, None, None]:
        pause = FIRST_PAUSE_SECONDS
        while not stop.is_set():
            try:
                yield from self._session(stop, on_silence, on_warning)
                return
            except RadioError as error:
                if self._on_failure is None:
                    raise
                if self._status.samples:
                    pause = FIRST_PAUSE_SECONDS
                self._on_failure(error, pause)
            # The signal handlers that set the event would deadlock with a wait on it.
            deadline = time.monotonic() + pause
            while time.monotonic() < deadline and not stop.is_set():
                time.sleep(0.1)
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)
