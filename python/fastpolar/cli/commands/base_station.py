# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar base-station`."""

import contextlib
import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ...codes.polar_code import PolarCode
from ..mqtt_outlet import Broker, mqtt_publisher
from ..node_table import node_table
from ..option_groups import code_like_the_default, decoder_options, with_group
from ..radio_options import Waveform, needing_blocks, reserve_stdout
from ..record_outlets import Outlet, as_pdu, distribute, json_lines, zmq_address, zmq_publisher
from ..station_sources import Listener, Source
from ..stop_signals import Stop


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
    zmq_pmt: Annotated[
        str | None,
        typer.Option(help="Publish PDUs there, for GNU Radio's ZMQ SUB Message Source."),
    ] = None,
    mqtt: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Publish the lines to an MQTT broker, as localhost or mqtts://user@host/topic.",
        ),
    ] = None,
    duration: Annotated[
        float | None, typer.Option(min=0.001, max=1e8, help="Stop after this many seconds.")
    ] = None,
) -> None:
    """Receive a sensor network's packets; show a table of its nodes, and keep every packet.

    With no radio or recording given, it listens to a simulated network. A payload starts with the
    node's number and a sequence number, two bytes each, high byte first. For PSK the code is
    (1024, 512) unless you give another. Ctrl-C stops it, and loses nothing that was decoded.
    """
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    code = waveform.code_from(code)
    lines_on_terminal = str(output) == "-" and sys.stdout.isatty()
    if output is None and not sys.stdout.isatty():
        output = Path("-")
    stdout = reserve_stdout()
    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    stop = Stop(duration)

    def warn(text: str) -> None:
        console.print(text, soft_wrap=True)

    def report(text: str) -> None:
        warn(text)
        stop.start_clock()

    def announce(name: str) -> None:
        report(f"Listening to {name}: {waveform.describe(code)}")

    with contextlib.ExitStack() as stack, needing_blocks("base-station"):
        from gnuradio.fastpolar.apps.nodes import Roster

        outlets: list[Outlet] = []
        if output is not None:
            outlets.append(stack.enter_context(json_lines(output, stdout, warn)))
        if zmq is not None:
            outlets.append(stack.enter_context(zmq_publisher(zmq_address(zmq))))
        if zmq_pmt is not None:
            outlets.append(stack.enter_context(zmq_publisher(zmq_address(zmq_pmt), as_pdu)))
        if mqtt is not None:
            outlets.append(stack.enter_context(mqtt_publisher(Broker.at(mqtt), warn)))
        feed = Listener(code, waveform, options, announce, report, stop).open(source)
        roster = Roster()

        def live_table() -> Text:
            return Text(node_table(roster, feed, max(1, console.height - 7)))

        def print_table() -> None:
            print(node_table(roster, feed), file=sys.stderr)

        live = Live(
            console=console, get_renderable=live_table, transient=True, redirect_stdout=False
        )
        try:
            with (
                live if console.is_terminal and not lines_on_terminal else contextlib.nullcontext()
            ):
                packets = feed.packets(stop, lambda cause: report(f"No packet yet: {cause}."), warn)
                with contextlib.closing(packets):
                    lines = (json.dumps(roster.record(packet)) for packet in packets)
                    distribute(lines, outlets, stop.set)
            if error := feed.error():
                raise ValueError(error)
        except (OSError, ValueError):
            if roster.packets:
                print_table()
            raise
        print_table()
        if not roster.packets:
            cause = feed.diagnosis() or "check the source"
            console.print(f"No packet was heard: {cause}.", soft_wrap=True)
