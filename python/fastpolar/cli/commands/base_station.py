"""`fastpolar base-station`."""

import contextlib
import json
import signal
import sys
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...code import PolarCode
from ..option_groups import code_like_the_default, code_or_default, decoder_options, with_group
from ..radio_options import Waveform, needing_blocks
from ..record_outlets import Outlet, json_lines, zmq_address, zmq_publisher

if TYPE_CHECKING:
    from gnuradio.fastpolar.base_station import BaseStation
    from gnuradio.fastpolar.nodes import Roster
    from rich.table import Table

DEFAULT_RATE = 1e6
COLUMNS = ("node", "packets", "lost", "loss", "restarts", "SNR dB")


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
    recording: Annotated[Path | None, _source("A SigMF or raw recording.")] = None
    sample_format: Annotated[
        str | None, _source("Of a raw recording: cf32, cf64, ci16, ci8 or cu8.", "--format")
    ] = None
    freq: Annotated[float | None, _source("The radio's frequency in Hz.")] = None
    rate: Annotated[float | None, _source("Samples a second; 1e6 unless a recording.")] = None
    gain: Annotated[float | None, _source("The radio's gain in dB; mid-range by default.")] = None
    antenna: Annotated[str | None, _source("The radio's antenna.")] = None
    sensors: Annotated[int | None, _source("Nodes in the simulated network; 8 by default.")] = None

    def __post_init__(self) -> None:
        has_radio = self.uhd is not None or self.soapy is not None
        chosen = sum(each is not None for each in (self.uhd, self.soapy, self.recording))
        tuned = any(each is not None for each in (self.freq, self.gain, self.antenna))
        for is_wrong, message in [
            (chosen > 1, "give only one of --uhd, --soapy and --recording"),
            (has_radio and self.freq is None, "a radio needs --freq, in Hz"),
            (tuned and not has_radio, "--freq, --gain and --antenna need --uhd or --soapy"),
            (self.sample_format and not self.recording, "--format needs --recording"),
            (self.sensors is not None and chosen, "--sensors is for the simulated network alone"),
        ]:
            if is_wrong:
                raise ValueError(message)

    def open(self, code: PolarCode, waveform: Waveform) -> tuple[Any, float | None, str]:
        """The block, its sample rate if that is known, and what to call it."""
        from gnuradio.fastpolar import radios, simulated_network

        if self.recording is not None:
            from gnuradio.fastpolar.recordings import recording_source

            block = recording_source(self.recording, self.sample_format)
            return block, block.sample_rate if self.rate is None else self.rate, str(self.recording)
        rate = DEFAULT_RATE if self.rate is None else self.rate
        if self.freq is None:
            count = 8 if self.sensors is None else self.sensors
            network = simulated_network(
                code, waveform.modulation, waveform.sps, sensors=count, sample_rate=rate
            )
            return network, rate, "a simulated network"
        tuning = radios.Tuning(self.freq, rate, self.gain, self.antenna)
        if self.uhd is not None:
            radio = radios.usrp_source(self.uhd, tuning)
            actual = radio.get_samp_rate()
        else:
            radio = radios.soapy_source(self.soapy or "", tuning)
            actual = radio.get_sample_rate(0)
        # The nodes' symbol rate is fixed, and the receiver follows only a small error in it.
        if abs(actual / rate - 1) > 1e-4:
            raise ValueError(f"--rate is {rate:g}; the nearest that this radio has is {actual:.9g}")
        return radio, actual, f"{self.freq / 1e6:.9g} MHz"


def _table(roster: "Roster", station: "BaseStation", has_rate: bool, rows: int | None) -> "Table":
    from rich import box
    from rich.table import Column, Table

    names = (*COLUMNS, "offset Hz" if has_rate else "offset cycles/sample")
    table = Table(*(Column(name, justify="right") for name in names), box=box.SIMPLE_HEAD)
    nodes = sorted(roster.nodes.copy().items())
    for number, node in nodes[:rows]:
        table.add_row(
            *map(str, (number, node.packets, node.lost)),
            f"{node.lost / (node.lost + node.packets):.1%}",
            str(node.restarts),
            f"{node.snr_db:.1f}",
            f"{node.frequency_offset:+.{0 if has_rate else 5}f}",
        )
    table.caption = (
        f"{roster.packets} packets from {len(nodes)} nodes; "
        f"{station.receiver.failures()} bursts not decoded"
    )
    return table


def _stop_request(duration: float | None) -> threading.Event:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
        signal.signal(number, lambda *_: stop.set())
    if duration is not None:
        signal.setitimer(signal.ITIMER_REAL, duration)
    return stop


@with_group("code", code_like_the_default)
@with_group("options", decoder_options)
@with_group("waveform", Waveform)
@with_group("source", Source)
def command(
    code: PolarCode | None,
    options: dict[str, Any],
    waveform: Waveform,
    source: Source,
    output: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "--output",
            help="Append JSON Lines to this file. - is stdout, the default in a pipe.",
        ),
    ] = None,
    zmq: Annotated[
        str | None,
        typer.Option(help="Publish the same lines: on a port of 127.0.0.1, or a ZeroMQ address."),
    ] = None,
    duration: Annotated[
        float | None, typer.Option(min=0.001, max=1e8, help="Stop after this many seconds.")
    ] = None,
) -> None:
    """Receive a sensor network's packets; show a table of its nodes, and keep every packet.

    With no radio or recording given, it listens to a simulated network. A payload starts with the
    node's number and a sequence number, two bytes each, high byte first. The code is (1024, 512)
    unless you give another. Ctrl-C stops it, and loses nothing that was decoded.
    """
    from rich.console import Console
    from rich.live import Live

    code = code_or_default(code)
    lines_on_terminal = str(output) == "-" and sys.stdout.isatty()
    if output is None and not sys.stdout.isatty():
        output = Path("-")
    with contextlib.ExitStack() as stack, needing_blocks("base-station"):
        from gnuradio.fastpolar.base_station import BaseStation
        from gnuradio.fastpolar.nodes import Roster

        outlets: list[Outlet] = []
        if output is not None:
            outlets.append(stack.enter_context(json_lines(output)))
        if zmq is not None:
            outlets.append(stack.enter_context(zmq_publisher(zmq_address(zmq))))
        block, rate, name = source.open(code, waveform)
        station = BaseStation(
            block, code, sample_rate=1 if rate is None else rate, **vars(waveform), **options
        )
        roster = Roster()
        console = Console(stderr=True, markup=False, highlight=False)
        stop = _stop_request(duration)
        console.print(f"Listening to {name}: {waveform.modulation}, {code}", soft_wrap=True)

        def table() -> "Table":
            return _table(roster, station, rate is not None, max(1, console.height - 7))

        live = Live(console=console, get_renderable=table, transient=True, redirect_stdout=False)
        with live if console.is_terminal and not lines_on_terminal else contextlib.nullcontext():
            for packet in stack.enter_context(contextlib.closing(station.packets(stop))):
                line = json.dumps(roster.record(packet))
                for outlet in outlets:
                    outlet(line)
        console.print(_table(roster, station, rate is not None, None))
        if not roster.packets:
            console.print(
                "No packet was heard: check --sps, --modulation, the code and the source."
            )
