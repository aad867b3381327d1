# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar reproduce`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..spelling import count
from .simulate import SchedulerOption, WorkersOption


def command(
    full: Annotated[
        bool, typer.Option("--full/--quick", help="Down to the paper's lowest error rates: hours.")
    ] = False,
    out: Annotated[
        Path, typer.Option(help="The folder for the results. A later run goes on from them.")
    ] = Path("fastpolar-paper"),
    only: Annotated[str | None, typer.Option(help="Some of crc,spc,802.3an,802.11n,speed.")] = None,
    max_frames: Annotated[
        int | None, typer.Option(help="For a point (quick: 1e6, full: 2e9).", parser=count)
    ] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Reproduce the plots and tables of the paper that this decoder starts from."""
    from rich.console import Console
    from rich.markdown import Markdown

    from ...paper.report import FULL, PARTS, QUICK, reproduce

    effort = FULL if full else QUICK
    if max_frames is not None:
        effort = replace(effort, max_frames=max_frames)
    parts = PARTS if only is None else [part.strip() for part in only.split(",")]
    folder = out.expanduser()
    for text in reproduce(folder, parts, effort, workers=workers, scheduler=scheduler):
        Console().print(Markdown(text.partition("\n![")[0]))
    typer.echo(f"The plots and tables are in {folder / 'report.md'}")
