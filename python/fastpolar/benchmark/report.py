# SPDX-License-Identifier: GPL-3.0-or-later
"""A benchmark's results as a table, as JSON and as a plot."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from rich.table import Table

from .._core import version
from .peers import is_aff3ct_setting
from .timing import Timing

FORMAT_VERSION = 1
Results = Sequence[Sequence[Timing]]
"""For each case, its contenders. Ratios are to the first."""


def _figure(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def as_table(timings: Sequence[Timing]) -> Table:
    table = Table(
        title=f"\n{timings[0].case}",
        title_justify="left",
        title_style="bold",
        box=None,
        pad_edge=False,
        collapse_padding=True,
    )
    table.add_column(min_width=24)
    for heading in ("mean", "median", "99%", "worst", "Mb/s", "FER", "ratio"):
        table.add_column(heading, justify="right", min_width=6)
    for row in timings:
        figures = (row.mean_us, row.median_us, row.p99_us, row.worst_us, row.mbps)
        fer = "" if row.frame_errors is None else f"{row.frame_errors / row.frames:.2g}"
        ratio = _figure(row.mean_us / timings[0].mean_us)
        table.add_row(row.coder, *map(_figure, figures), fer, ratio)
    return table


def lead_line(ours: Timing, peer: Timing) -> str:
    """The ratio to one peer, with both error counts, since speed can be bought with errors."""
    ratio = _figure(peer.mean_us / ours.mean_us)
    line = f'The fastest setting is "{peer.coder}", which takes {ratio} times as long.'
    if peer.frame_errors is None:
        return line
    counts = (f"{row.frame_errors} of {row.frames}" for row in (peer, ours))
    return f"{line}\nIt lost {' frames, and we lost '.join(counts)}."


def as_json(results: Results, cpu: str, isa: str) -> str:
    report = {
        "format": "fastpolar-bench",
        "version": FORMAT_VERSION,
        "fastpolar": version,
        "cpu": cpu,
        "isa": isa,
        "timings": [asdict(row) for timings in results for row in timings],
    }
    return json.dumps(report, indent=2) + "\n"


def draw(results: Results, title: str, path: Path) -> None:
    from matplotlib.figure import Figure

    rows = [(place, row) for place, timings in enumerate(results) for row in timings]
    rows = [(place, row) for place, row in rows if not is_aff3ct_setting(row)]
    figure = Figure(figsize=(9, 2 + 0.4 * len(results)), layout="constrained")
    axes = figure.subplots()
    for index, coder in enumerate(dict.fromkeys(row.coder for _, row in rows)):
        points = [(row.mean_us, place) for place, row in rows if row.coder == coder]
        times, places = zip(*points, strict=True)
        axes.semilogx(times, places, "o<|sxD^v"[index % 8], label=coder, markersize=8, alpha=0.85)
    axes.set_yticks(range(len(results)), [timings[0].case for timings in results])
    axes.invert_yaxis()
    axes.set(xlabel="mean time for a frame (µs)", title=title)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3, frameon=False)
    figure.savefig(path, dpi=110)
