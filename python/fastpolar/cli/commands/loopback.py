# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar loopback`."""

import dataclasses
import json
import math
import signal
import sys
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...codes.polar_code import PolarCode
from ...gmsk.format import size_for
from ..option_groups import code_like_the_default, decoder_options, with_group
from ..radio_options import PPM_HELP, Waveform, needing_blocks, reserve_stdout

if TYPE_CHECKING:
    from gnuradio.fastpolar.apps.loopback import Result

RESULT_FORMAT = 1
HEADER = (
    "TX gain dB    sent  received     loss  SNR dB  offset Hz  latency ms  underflows  overflows"
)


def _radio(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Radio")


@dataclasses.dataclass(frozen=True)
class Radio:
    freq: Annotated[float, _radio("The frequency in Hz. You must be allowed to transmit on it.")]
    args: Annotated[str, _radio("UHD's device arguments, as type=b200.")] = ""
    virtual: Annotated[bool, _radio("Use a simulated radio; --args can then set it up.")] = False
    rate: Annotated[float, _radio("Samples a second.")] = 1e6
    tx_gain: Annotated[float | None, _radio("In dB; by default it is found.")] = None
    rx_gain: Annotated[float | None, _radio("In dB; by default it is found.")] = None
    tx_antenna: Annotated[str | None, _radio("As TX/RX.")] = None
    rx_antenna: Annotated[str | None, _radio("As RX2.")] = None
    ppm: Annotated[float, _radio(PPM_HELP)] = 0

    @property
    def device(self) -> str:
        return f"type=soapy,driver=fastpolar,{self.args}".rstrip(",") if self.virtual else self.args

    def open(self, options: dict[str, Any]) -> tuple[Any, Any]:
        """For a receiver with these options."""
        from gnuradio.fastpolar.sources.radios import usrp_sink, usrp_source
        from gnuradio.fastpolar.sources.tuning import Tuning

        sending = Tuning(self.freq, self.rate, self.tx_gain, self.tx_antenna, self.ppm)
        # No burst is timed here, and with a length tag the first causes no underflow.
        sink = usrp_sink(self.device, sending, "packet_len")
        receiving = Tuning(self.freq, self.rate, self.rx_gain, self.rx_antenna, self.ppm)
        receiving = receiving.for_bursts(receiving.symbol_rate(options), options["max_offset"])
        return sink, usrp_source(self.device, receiving, gain_share=0)


def _gains(sink: Any, last: float | None, step: float) -> list[float]:
    from gnuradio.fastpolar.sources.radios import checked_gain

    first = sink.get_gain(0)
    if last is None:
        return [first]
    checked_gain(last, sink.get_gain_range(0).start(), sink.get_gain_range(0).stop())
    if last < first:
        raise ValueError(f"--sweep-to is {last:g} dB; a sweep rises, and starts at {first:g}")
    return [*(first + i * step for i in range(math.ceil((last - first) / step - 1e-9))), last]


def _row(result: "Result") -> str:
    def cell(value: float | None, width: int, places: int) -> str:
        return f"{'-':>{width}}" if value is None else f"{value:{width}.{places}f}"

    return (
        f"{result.tx_gain_db:10.1f} {result.sent:7} {result.received:9} {result.loss:8.1%} "
        f"{cell(result.snr_db, 7, 1)} {cell(result.frequency_offset, 10, 0)} "
        f"{cell(result.latency_ms, 11, 1)} {result.underflows:11} {result.overflows:10}"
    )


def _advice(best: "Result", diagnosis: str | None) -> str:
    if best.underflows or best.overflows:
        return "the host did not keep up, so lower --rate"
    return diagnosis or (
        "raise the gains if the SNR is low, and lower them if the receiver may be clipping"
    )


@dataclasses.dataclass(frozen=True)
class Diagnosis:
    """What the receiver gets, when no packet has come back at any gain."""

    text: str


@dataclasses.dataclass(frozen=True)
class Trial:
    """The job of the radio's process."""

    radio: Radio
    code: PolarCode | None
    options: dict[str, Any]
    packets: int
    size: int
    sweep_to: float | None
    sweep_step: float

    def __call__(self, stop: threading.Event) -> Iterator["str | Result | Diagnosis | None"]:
        """Gives None once the radio is open, then its settings, then the result at each gain."""
        from gnuradio.fastpolar.apps.loopback import Loopback
        from gnuradio.fastpolar.sources import watchdog

        sink, source = self.radio.open(self.options)
        gains = _gains(sink, self.sweep_to, self.sweep_step)
        link = Loopback(sink, source, self.code, **self.options)
        yield None
        watchdog.start(link)
        try:
            is_open = self.radio.tx_gain is None, self.radio.rx_gain is None
            if self.sweep_to is None and any(is_open):
                gains = [link.find_gains(self.size, self.sweep_step, *is_open)]
            yield (
                f"{sink.get_center_freq(0) / 1e6:.9g} MHz, {sink.get_samp_rate() / 1e6:.9g} "
                f"Msample/s, RX gain {source.get_gain(0):g} dB"
            )
            received = 0
            for gain in gains:
                yield (result := link.measure(gain, self.packets, self.size))
                received += result.received
            if not received:
                yield Diagnosis(link.diagnosis(self.size))
        finally:
            watchdog.stop(link)


@with_group("code", code_like_the_default)
@with_group("options", decoder_options)
@with_group("waveform", Waveform)
@with_group("radio", Radio)
def command(
    code: PolarCode | None,
    options: dict[str, Any],
    waveform: Waveform,
    radio: Radio,
    packets: Annotated[int, typer.Option(min=1, max=10**6, help="To send at each gain.")] = 200,
    size: Annotated[
        int | None, typer.Option(min=4, max=1500, help="Bytes in a packet: 120, or 20 for GMSK.")
    ] = None,
    sweep_to: Annotated[
        float | None, typer.Option(help="Raise the transmit gain step by step, up to this many dB.")
    ] = None,
    sweep_step: Annotated[float, typer.Option(min=0.1, help="In dB.")] = 5,
    max_loss: Annotated[
        float, typer.Option(min=0, max=1, help="The link fails if every gain loses a larger share.")
    ] = 0.01,
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON Lines, not a table.")] = False,
) -> None:
    """Send packets through a USRP and back; report loss, SNR, latency, underflows and overflows.

    Put an attenuator of at least 30 dB in the cable from the transmitter to the receiver: without
    one, the transmitter can destroy the receiver. Nothing is sent but on --freq. A gain that you
    do not give starts at its lowest, and rises until packets come back well. The exit status is 1
    if the link fails.
    """
    out = reserve_stdout()
    code = waveform.code_from(code)
    receiver = waveform.for_receiver(radio.freq, radio.rate) | options
    size = size or (120 if code else 20)
    if code:
        receiver["sps"] = waveform.sent_sps
    else:
        size_for(size)
    trial = Trial(radio, code, receiver, packets, size, sweep_to, sweep_step)
    results, diagnosis = [], None
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with needing_blocks("loopback"):
        from gnuradio.fastpolar.apps.radio_process import run_apart
        from gnuradio.fastpolar.sources.radios import opening_seconds

        for item in run_apart(trial, threading.Event(), opening_seconds(radio.device)):
            if isinstance(item, str):
                print(f"{item}, {waveform.describe(code)}", file=sys.stderr if as_json else out)
                if not as_json:
                    print(HEADER, file=out, flush=True)
            elif isinstance(item, Diagnosis):
                diagnosis = item.text
            elif item is not None:
                results.append(item)
                record = {"format": RESULT_FORMAT, **dataclasses.asdict(item)}
                print(json.dumps(record) if as_json else _row(item), file=out, flush=True)
    best = max(results, key=lambda result: result.received)
    if best.sent - best.received > max_loss * best.sent:
        advice = _advice(best, diagnosis)
        raise OSError(f"the link failed, with {best.loss:.1%} lost at best: {advice}")
