# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the parts of the paper, and gathers their plots and tables in a folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._simulation import resolve_isa
from ..simulation import simulate
from ..simulation.channel import MAX_COUNT
from ..simulation.plot import check_plot_path
from ..support.arguments import one_of, whole_number
from ..support.machine import cpu_name
from ..support.text import write_atomically
from .error_rates import Study, crc_study, ethernet_study, spc_study, wifi_study
from .speed import speed_tables

STUDIES = {"crc": crc_study, "spc": spc_study, "802.3an": ethernet_study, "802.11n": wifi_study}
PARTS = (*STUDIES, "speed")


@dataclass(frozen=True)
class Effort:
    max_frames: int
    """For a point, which otherwise ends at 100 frame errors."""
    timing_rounds: int


QUICK = Effort(max_frames=1_000_000, timing_rounds=10)
FULL = Effort(max_frames=2_000_000_000, timing_rounds=60)


def _error_rates(study: Study, results: Path, max_frames: int, workers: dict[str, Any]) -> str:
    max_frames = min(max_frames, study.most_frames)
    points = simulate(
        [line.curve for line in study.lines],
        max_frames=max_frames,
        min_fer=min(study.errors_to_go_on / max_frames, 1),
        out=results,
        progress=True,
        **workers,
    )
    picture = results.with_suffix(".png")
    study.draw(points, picture)
    return f"{study.table(points).markdown()}\n![{study.title}]({picture.name})\n"


def _speed(rounds: int) -> str:
    setting = (
        f"On one core of {cpu_name()}, with {resolve_isa('auto')} and 8-bit soft values. The "
        "paper's figures, with floats on an Intel i7-2600, are in brackets.\n"
    )
    return "\n".join([setting, *(table.markdown() for table in speed_tables(rounds))])


def reproduce(folder: Path, parts: Sequence[str], effort: Effort, **workers: Any) -> Iterator[str]:
    """Gives each part's Markdown as it is done. report.md has the latest of every part.

    Error rates go on from the results files in `folder`. `workers` is passed to `simulate`.
    """
    for part in parts:
        one_of("the part", part, dict.fromkeys(PARTS))
    max_frames = whole_number("max_frames", effort.max_frames, 1, MAX_COUNT)
    folder.mkdir(parents=True, exist_ok=True)
    check_plot_path(folder / "plot.png")
    sections = {part: folder / f"{part}.md" for part in PARTS}
    for part in parts:
        if part in STUDIES:
            text = _error_rates(STUDIES[part](), folder / f"{part}.csv", max_frames, workers)
        else:
            text = _speed(effort.timing_rounds)
        write_atomically(sections[part], text)
        done = [path.read_text(encoding="utf-8") for path in sections.values() if path.exists()]
        write_atomically(folder / "report.md", "\n".join(["# The paper's results\n", *done]))
        yield text
