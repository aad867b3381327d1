# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar bench`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console

from ...benchmark.cases import FIXED, SUITES, Case
from ...codes.polar_code import PolarCode
from ...codes.well_known import paper_code
from ...decoder import Decoder
from ...support.arguments import one_of
from ..option_groups import code_like_the_papers, decoder_options, with_group
from ..spelling import whole_numbers


def _cases(
    suite: str | None, code: PolarCode | None, list_sizes: list[int], ebn0: float | None
) -> list[Case]:
    if code is None and not list_sizes and ebn0 is None:
        return one_of("--suite", suite or "paper", SUITES)()
    if suite is not None:
        raise ValueError("--suite brings its own codes, list sizes and Eb/N0; leave those out")
    code = code or paper_code()
    if ebn0 is None:
        ebn0 = 3.5 if code == paper_code() else round(1 + 3.5 * code.rate, 1)
    sizes = list_sizes or [1, 8, 32]
    adaptive = [Case(code, size, ebn0) for size in sizes if Case(code, size).is_adaptive]
    return [*(Case(code, size, ebn0, FIXED) for size in sizes), *adaptive, Case(code)]


@with_group("code", code_like_the_papers)
@with_group("decoder", decoder_options)
def command(
    code: PolarCode | None,
    decoder: dict[str, Any],
    suite: Annotated[
        str | None,
        typer.Option(help="paper (default), lists, istc (twelve short codes) or lengths."),
    ] = None,
    list_size: Annotated[
        list[str] | None,
        typer.Option(help="One, or several as 2,8.", metavar="L", show_default="1, 8 and 32"),
    ] = None,
    ebn0: Annotated[float | None, typer.Option(help="Eb/N0 in dB.")] = None,
    threads: Annotated[int, typer.Option(min=1, help="Also time this many threads.")] = 1,
    rounds: Annotated[int, typer.Option(min=1, help="Turns that each contender takes.")] = 3,
    aff3ct: Annotated[
        Path | None, typer.Option(exists=True, dir_okay=False, help="An AFF3CT 3 binary to time.")
    ] = None,
    gnuradio: Annotated[bool, typer.Option(help="Time GNU Radio's own decoder too.")] = True,
    ldpc: Annotated[
        list[str] | None, typer.Option(help="Also time this LDPC code, such as 802.11n-5/6.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")] = False,
    out: Annotated[Path | None, typer.Option(help="Also write JSON to this file.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the times to this image file.")] = None,
) -> None:
    """Time the encoder and decoder on one core, in turn with their peers."""
    from ...benchmark import contenders, peers, report
    from ...benchmark.floor import floor_line
    from ...benchmark.timing import time_in_turn
    from ...support.machine import cpu_megahertz, cpu_name

    for path in filter(None, (out, plot)):
        if not path.absolute().parent.is_dir():
            raise ValueError(f"cannot write {path}: its folder does not exist")
    chosen = _cases(
        suite, code, whole_numbers("--list-size", *list_size) if list_size else [], ebn0
    )
    cases = {c.name: c for c in (replace(c, options={**decoder, **c.options}) for c in chosen)}
    isa = Decoder(chosen[0].code, **decoder).isa
    races = []
    for name, case in cases.items():
        field = list(contenders.our_contenders(case, threads))
        field += peers.aff3ct_contenders(case, aff3ct) if aff3ct else []
        field += peers.gnuradio_contenders(case) if gnuradio else []
        races.append((name, case.code.k, field))
    for name in ldpc or []:
        ldpc_code, contender = contenders.ldpc_contender(name, chosen[0].ebn0_db, isa)
        label = f"({ldpc_code.n}, {ldpc_code.k}) LDPC, {chosen[0].ebn0_db:g} dB"
        races.append((label, ldpc_code.k, [contender]))

    console = Console(highlight=False, quiet=json)
    cpu = cpu_name()
    title = f"{cpu}, {isa}"
    console.print(
        f"{title}\nTimes are in µs a frame; a ratio is to the first row's mean.", markup=False
    )
    results = []
    for race in races:
        timings = time_in_turn(*race, rounds)
        console.print(report.as_table(timings))
        if fastest := peers.fastest_aff3ct(timings):
            console.print(report.lead_line(timings[0], fastest))
            timings.append(replace(fastest, coder=peers.AFF3CT))
        results.append(timings)
        if (timed := cases.get(race[0])) and timed.has_floor:
            console.print(floor_line(timed.code, cpu_megahertz()))
    document = report.as_json(results, cpu, isa)
    if json:
        print(document, end="")
    if out:
        out.write_text(document)
    if plot:
        report.draw(results, title, plot)
