"""Finds the Eb/N0 at which a code reaches a frame error rate, by a quick simulation."""

import math
from dataclasses import dataclass

from ..code import PolarCode
from ..construction import limit_ebn0
from ..crc import width_of
from ..simulation import simulate

ERRORS = 60
FEWEST_ERRORS = 12
BITS_FOR_A_POINT = 120_000_000
MAX_POINTS = 12


@dataclass(frozen=True)
class Threshold:
    code: PolarCode
    list_size: int
    ebn0_db: float
    is_extrapolated: bool
    """Whether the error rate lies below those that were measured."""


def find_threshold(code: PolarCode, list_size: int, fer: float) -> Threshold:
    """Walks down the curve until it passes `fer`, or errors become too rare to count quickly."""
    max_frames = BITS_FOR_A_POINT // code.n
    goal = math.log10(max(fer, ERRORS / max_frames))
    # In dB for each decade of error rate: about right for a code of this size.
    slope = 0.1 + 6 / math.sqrt(code.k + 32)
    ebn0 = limit_ebn0(code.n, code.k, width_of(code.crc)) - slope
    curve: list[tuple[float, float]] = []
    for _ in range(MAX_POINTS):
        (point,) = simulate(code, ebn0, list_size=list_size, errors=ERRORS, max_frames=max_frames)
        if point.frame_errors < FEWEST_ERRORS:
            ebn0 = (ebn0 + curve[-1][0]) / 2 if curve else ebn0 - slope
            continue
        level = math.log10(point.fer)
        if not curve and level < goal + 0.5:
            ebn0 -= slope
            continue
        curve.append((ebn0, level))
        # Two points close together would give a slope that is mostly noise.
        above = [earlier for earlier in curve if earlier[1] > level + 0.4]
        if above:
            slope = (ebn0 - above[-1][0]) / (above[-1][1] - level)
            if level < goal + 0.2:
                break
        ebn0 += slope * min(max(level - goal, 0.3), 1.2)
    if not curve:
        raise ValueError(f"the error rate of {code} is too low to measure quickly")
    ebn0, level = curve[-1]
    decades_left = level - math.log10(fer)
    return Threshold(code, list_size, ebn0 + slope * decades_left, decades_left > 0.5)
