# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs contenders in turn, so that a machine's changing speed touches all of them alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .contenders import Contender, Round


@dataclass(frozen=True)
class Timing:
    """Times are in microseconds for a frame. A peer that reports only means has no spread."""

    case: str
    coder: str
    frames: int
    frame_errors: int | None
    mean_us: float
    median_us: float | None
    p99_us: float | None
    worst_us: float | None
    mbps: float
    """Of payload."""


def _summary(case: str, coder: str, payload_bits: int, rounds: Sequence[Round]) -> Timing:
    micros = 1e6 * np.concatenate([turn.seconds for turn in rounds])
    errors = [turn.frame_errors for turn in rounds if turn.frame_errors is not None]
    has_spread = len(micros) > len(rounds)
    median, p99, worst = (
        float(np.percentile(micros, rank)) if has_spread else None for rank in (50, 99, 100)
    )
    mean = float(micros.mean())
    frames = sum(turn.frames for turn in rounds)
    frame_errors = sum(errors) if errors else None
    return Timing(case, coder, frames, frame_errors, mean, median, p99, worst, payload_bits / mean)


def time_in_turn(
    case: str, payload_bits: int, contenders: Sequence[Contender], rounds: int
) -> list[Timing]:
    turns = [[contender.run(seed) for contender in contenders] for seed in range(rounds)]
    return [
        _summary(case, contender.name, payload_bits, own)
        for contender, own in zip(contenders, zip(*turns, strict=True), strict=True)
    ]
