# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the Eb/N0 at which a code reaches a frame error rate, by a quick simulation."""

import math
from dataclasses import dataclass

from ..codes.construction import limit_ebn0
from ..codes.crc import width_of
from ..codes.polar_code import PolarCode
from ..simulation import simulate

ERRORS = 60
FEWEST_ERRORS = 12
BITS_FOR_A_POINT = 120_000_000
MAX_FRAMES = 400_000
MAX_POINTS = 30
# Above this error rate the curve is flat, and says nothing of its slope.
SHOULDER_FER = 0.4


@dataclass(frozen=True)
class Threshold:
    code: PolarCode
    list_size: int
    ebn0_db: float
    is_extrapolated: bool
    """Whether the error rate lies below those that were measured."""


def find_threshold(code: PolarCode, list_size: int, fer: float) -> Threshold:
    """Walks down the curve until it passes `fer`, or errors become too rare to count quickly."""
    max_frames = min(BITS_FOR_A_POINT // code.n, MAX_FRAMES)
    goal = math.log10(max(fer, ERRORS / max_frames))
    # In dB for each decade of error rate: about right for a code of this size.
    slope = 0.05 + 6 / math.sqrt(code.k + 32)
    ebn0 = limit_ebn0(code.n, code.k, width_of(code.crc)) - slope
    curve: list[tuple[float, float]] = []  # Eb/N0, and the logarithm of the error rate.
    too_high = math.inf
    for _ in range(MAX_POINTS):
        (point,) = simulate(code, ebn0, list_size=list_size, errors=ERRORS, max_frames=max_frames)
        if point.frame_errors < FEWEST_ERRORS:
            too_high = ebn0
            ebn0 -= slope / 2
            continue
        level = math.log10(point.fer)
        if point.fer < SHOULDER_FER:
            curve = sorted([*curve, (ebn0, level)])
        last_ebn0, last_level = curve[-1] if curve else (ebn0, level)
        # Two points close together would give a slope that is mostly noise.
        above = [earlier for earlier in curve if earlier[1] > last_level + 0.4]
        if above:
            slope = (last_ebn0 - above[-1][0]) / (above[-1][1] - last_level)
        if last_level >= goal + 0.2:
            ebn0 = min(last_ebn0 + slope * min(last_level - goal, 1.2), (last_ebn0 + too_high) / 2)
        elif above:
            break
        else:
            ebn0 = (ebn0 + last_ebn0) / 2 if point.fer >= SHOULDER_FER else ebn0 - slope * 0.7
    if not curve:
        raise ValueError(f"the error rate of {code} could not be measured quickly")
    ebn0, level = curve[-1]
    decades_left = level - math.log10(fer)
    return Threshold(code, list_size, ebn0 + slope * decades_left, decades_left > 0.5)
