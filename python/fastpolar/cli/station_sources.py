# SPDX-License-Identifier: GPL-3.0-or-later
"""What a base station can listen to: the options that choose it, and how each is opened."""

import threading
import warnings
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..codes.polar_code import PolarCode
from ..doctor import checks, rtl_sdr
from .radio_options import PPM_HELP, Waveform

if TYPE_CHECKING:
    from gnuradio.fastpolar.apps.inbox import Letter
    from gnuradio.fastpolar.apps.outages import Outages

DEFAULT_RATE = 1e6

Report = Callable[[str], None]


def _source(text: str, *flags: str, **more: Any) -> Any:
    return typer.Option(*flags, help=text, rich_help_panel="Source", **more)


@dataclass(frozen=True)
class Source:
    uhd: Annotated[
        str | None, _source('A USRP, by its device arguments; "" is the first.', metavar="ARGS")
    ] = None
    soapy: Annotated[str | None, _source("A SoapySDR radio, as driver=rtlsdr.", metavar="ARGS")] = (
        None
    )
    recording: Annotated[
        Path | None, _source("A WAV, SigMF, File Meta Sink or raw file; - is stdin.")
    ] = None
    sample_format: Annotated[
        str | None, _source("Of raw samples, as cf32, ci16, ci8 or cu8.", "--format")
    ] = None
    freq: Annotated[float | None, _source("The radio's or the recording's frequency, in Hz.")] = (
        None
    )
    rate: Annotated[float | None, _source("Samples a second; 1e6 unless a recording.")] = None
    gain: Annotated[
        float | None, _source("The radio's gain in dB; by default the station chooses it.")
    ] = None
    antenna: Annotated[str | None, _source("The radio's antenna.")] = None
    sensors: Annotated[int | None, _source("Nodes in the simulated network; 8 by default.")] = None
    retry: Annotated[bool, _source("Open the radio again whenever it fails.", "--retry")] = False
    ppm: Annotated[float, _source(PPM_HELP)] = 0

    def __post_init__(self) -> None:
        has_radio = self.uhd is not None or self.soapy is not None
        chosen = sum(each is not None for each in (self.uhd, self.soapy, self.recording))
        settings = self.gain, self.antenna, None if self.recording else self.freq
        tuned = any(each is not None for each in settings)
        for is_wrong, message in [
            (chosen > 1, "give only one of --uhd, --soapy and --recording"),
            (has_radio and self.freq is None, "a radio needs --freq, in Hz"),
            (tuned and not has_radio, "--freq, --gain and --antenna need --uhd or --soapy"),
            (self.retry and not has_radio, "--retry needs --uhd or --soapy"),
            (self.ppm and not chosen, "--ppm needs --uhd, --soapy or --recording"),
            (self.sample_format and not self.recording, "--format needs --recording"),
            (self.sensors is not None and chosen, "--sensors is for the simulated network alone"),
        ]:
            if is_wrong:
                raise ValueError(message)


def _no_outages() -> "Outages":
    from gnuradio.fastpolar.apps.outages import Outages

    return Outages()


@dataclass(frozen=True)
class Feed:
    """The packets of any source."""

    packets: Callable[[threading.Event, Report, Report], Generator["Letter", None, None]]
    """It takes the event that stops it, a function to tell while no packet comes, and one for
    warnings."""
    failures: Callable[[], int]
    diagnosis: Callable[[], str | None]
    has_rate: Callable[[], bool] = lambda: True
    error: Callable[[], str | None] = lambda: None
    """Of a source that ended early."""
    outages: Callable[[], "Outages"] = _no_outages


@dataclass(frozen=True)
class Listener:
    """Opens a source for the nodes' code and waveform."""

    code: PolarCode | None
    """None for GMSK."""
    waveform: Waveform
    decoder_options: dict[str, Any]
    announce: Report
    """Takes the source's name, once it plays."""
    complain: Report
    stop: threading.Event = field(default_factory=threading.Event)

    def open(self, source: Source) -> Feed:
        if source.recording is not None:
            return self._recording(source.recording, source)
        rate = DEFAULT_RATE if source.rate is None else source.rate
        if source.freq is not None:
            return self._radio(source.freq, rate, source)
        return self._network(8 if source.sensors is None else source.sensors, rate)

    def _options(self, frequency: float | None, rate: float | None) -> dict[str, Any]:
        return self.waveform.for_receiver(frequency, rate) | self.decoder_options

    def _recording(self, path: Path, source: Source) -> Feed:
        from gnuradio.fastpolar.apps.base_station import BaseStation
        from gnuradio.fastpolar.sources.recordings import recording_source

        from ..modem.settings import crystal_factor

        block = recording_source(path, source.sample_format, sample_rate=source.rate)
        if self.code is None and block.sample_rate is None:
            block.await_header(self.stop.is_set)
            if self.stop.is_set() and block.sample_rate is None:
                raise typer.Exit
        frequency = source.freq or block.frequency
        options = self._options(frequency, block.sample_rate)
        if source.ppm and not (frequency and block.sample_rate):
            raise ValueError(
                "--ppm needs the recording's frequency and rate: give --freq and --rate"
            )
        crystal = crystal_factor(source.ppm)
        options["sample_rate"] = rate = block.sample_rate or 1
        if self.code is None:
            options["bit_rate"] = min(options["bit_rate"] / crystal, rate / 2)
        else:
            options["sps"] = max(options["sps"] * crystal, 2)
        station = BaseStation(block, self.code, centre=(frequency or 0) * (1 - crystal), **options)
        facts = {"MHz": frequency, "Msample/s": block.sample_rate}
        known = "".join(f", {value / 1e6:.9g} {unit}" for unit, value in facts.items() if value)
        self.announce(("standard input" if str(path) == "-" else str(path)) + known)
        return Feed(
            station.packets,
            station.receiver.failures,
            station.diagnosis,
            lambda: block.sample_rate is not None,
            lambda: block.error,
            station.outages,
        )

    def _network(self, sensors: int, rate: float) -> Feed:
        from gnuradio.fastpolar import simulated_network
        from gnuradio.fastpolar.apps.base_station import BaseStation

        waveform, options = self.waveform, self._options(None, rate)
        network = simulated_network(
            self.code,
            waveform.modulation,
            waveform.sent_sps,
            bit_rate=waveform.gmsk_bit_rate,
            sensors=sensors,
            sample_rate=rate,
        )
        # The simulated crystals need no wider search than the receiver's own.
        options["max_offset"] = waveform.max_offset
        station = BaseStation(network, self.code, sample_rate=rate, **options)
        self.announce("a simulated network")
        return Feed(
            station.packets, station.receiver.failures, station.diagnosis, outages=station.outages
        )

    def _radio(self, frequency: float, rate: float, source: Source) -> Feed:
        from gnuradio.fastpolar.apps.base_station import receiver_for
        from gnuradio.fastpolar.apps.radio_station import Listening, RadioStation
        from gnuradio.fastpolar.sources.tuning import Tuning

        def complain(error: OSError, pause: float) -> None:
            self.complain(f"{error}; trying again in {pause:g} s")

        tuning = Tuning(frequency, rate, source.gain, source.antenna, source.ppm)
        options = self._options(frequency, rate)
        # Refuses a bad option, with or without a radio.
        receiver_for(self.code, sample_rate=rate, **options)
        args = source.uhd or source.soapy or ""
        if "rtlsdr" in args and rtl_sdr.is_v4_plugged_in():
            finding = checks.rtl_sdr_finding()
            if finding.fix:
                warnings.warn(f"{finding.text}: {finding.fix}", stacklevel=1)
        station = RadioStation(
            Listening(source.uhd is not None, args, tuning, self.code, options),
            lambda: self.announce(f"{frequency / 1e6:.9g} MHz"),
            complain if source.retry else None,
        )
        return Feed(station.packets, station.failures, station.diagnosis, outages=station.outages)
