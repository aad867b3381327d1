# SPDX-License-Identifier: GPL-3.0-or-later
"""The table that a run shows while it works."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console, Group
from rich.live import Live
from rich.table import Column, Table
from rich.text import Text

from .labels import curve_labels
from .point import Point
from .tally import Goal

HEADINGS = ("Eb/N0", "frames", "errors", "undet.", "FER", "95% interval", "BER", "frames/s")
LOG_SECONDS = 10


def _cells(point: Point) -> list[str]:
    low, high = point.fer_interval
    erasures = point.erasure_probability
    return [
        f"{point.ebn0_db:g}" if erasures is None else f"{erasures:.4g}",
        f"{point.frames:,}",
        f"{point.frame_errors:,}",
        f"{point.undetected_errors:,}",
        f"{point.fer:.2e}",
        f"{low:.1e} {high:.1e}",
        f"{point.ber:.1e}",
        f"{point.frames_per_second:,.0f}",
    ]


def results_tables(points: list[Point], shown: list[Point]) -> Group:
    """A table for each curve that has a point in `shown`."""
    shared, labels = curve_labels(points)
    parts: list[Text | Table] = [Text(shared, style="bold")]
    for key, label in labels.items():
        is_bec = any(point.curve_key == key and point.channel == "bec" for point in points)
        headings = ("erased", *HEADINGS[1:]) if is_bec else HEADINGS
        columns = (Column(heading, justify="right", overflow="fold") for heading in headings)
        table = Table(
            *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1)
        )
        for point in shown:
            if point.curve_key == key:
                table.add_row(*_cells(point))
        if table.rows:
            parts += [Text(f"\n{label}" if label else "", style="bold"), table]
    return Group(*parts)


def _status(points: list[Point], goal: Goal, workers: int) -> str:
    unfinished = [point for point in points if not goal.is_met(point)]
    status = f"{len(points) - len(unfinished)} of {len(points)} points done"
    if not unfinished:
        return status
    if workers == 0:
        return f"{status}; waiting for a worker to join the cluster"
    point = unfinished[0]
    return (
        f"{status}; {point.ebn0_db:g} dB is at {goal.progress(point):.0%}, with "
        f"{point.frame_errors:,} errors in {point.frames:,} frames; workers: {workers}"
    )


@contextmanager
def live_table(goal: Goal) -> Iterator[Callable[[list[Point], int], None]]:
    """Shows progress on standard error, and in the end the results on standard output."""
    console = Console(stderr=True, highlight=False, markup=False)
    live = Live(console=console, auto_refresh=False, transient=True)
    latest: list[Point] = []
    next_log = time.monotonic() + LOG_SECONDS

    def update(points: list[Point], workers: int) -> None:
        nonlocal next_log
        if not latest and (frames := sum(point.frames for point in points)):
            console.print(f"Going on from the {frames:,} frames in the results file.")
        latest[:] = points
        status = _status(points, goal, workers)
        if console.is_terminal:
            # A curve's heading takes four lines, and the display must fit the screen.
            started = [point for point in points if point.frames]
            while (
                started
                and len(started) + 4 * len({p.curve_key for p in started}) + 5 > console.height
            ):
                del started[0]
            live.update(Group(results_tables(points, started), Text(f"\n{status}")), refresh=True)
        elif time.monotonic() >= next_log:
            console.print(status, soft_wrap=True)
            next_log = time.monotonic() + LOG_SECONDS

    if console.is_terminal:
        live.start()
    try:
        yield update
    finally:
        live.stop()
        if started := [point for point in latest if point.frames]:
            Console().print(results_tables(latest, started))
