# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figures of error rates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from ..codes.well_known import paper_code
from ..ldpc import LdpcCode
from ..simulation import Curve, Point, plot_results
from . import codes
from .tables import Table

# Fewer errors than this give a point too loose to read a figure from.
LEAST_ERRORS = 10
DECADES = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
LONG_CODE_EBN0 = "3:5:0.25"


@dataclass(frozen=True)
class Line:
    label: str
    curve: Curve
    colour: str
    dashes: str = "-"
    marker: str = "o"


@dataclass(frozen=True)
class Study:
    title: str
    lines: Sequence[Line]
    rates: Sequence[float]
    """The frame error rates at which the curves are read."""
    claim: str
    """What the paper finds."""
    most_frames: int = 2_000_000_000
    """For a point: enough to reach about as far down as the paper does."""
    errors_to_go_on: int = 100
    """A curve ends with its first point that runs out of frames with fewer."""

    def draw(self, points: list[Point], path: Path) -> None:
        styles = {
            line.curve.key: {
                "label": line.label,
                "color": line.colour,
                "linestyle": line.dashes,
                "marker": line.marker,
            }
            for line in self.lines
        }
        # The bounds of many sizes would hide the curves.
        one_size = len({(point.n, point.k) for point in points}) == 1
        plot_results(points, path, title=self.title, ber=False, bound=one_size, styles=styles)

    def table(self, points: list[Point]) -> Table:
        readings = {
            line.label: [ebn0_at(_points_of(line, points), rate) for rate in self.rates]
            for line in self.lines
        }
        return Table(
            self.title,
            [
                "Eb/N0 in dB at a FER of",
                *(f"{rate:.0e}".replace("e-0", "e-") for rate in self.rates),
            ],
            [
                [label, *("" if value is None else f"{value:.2f}" for value in values)]
                for label, values in readings.items()
            ],
            f"The paper: {self.claim}",
        )


def _points_of(line: Line, points: list[Point]) -> list[Point]:
    return [point for point in points if point.curve_key[:2] == line.curve.key]


def ebn0_at(points: Sequence[Point], fer: float) -> float | None:
    """Where a curve, drawn straight between its points, crosses `fer`. None if it does not."""
    for left, right in pairwise(point for point in points if point.frame_errors >= LEAST_ERRORS):
        if left.fer >= fer > right.fer:
            share = math.log(left.fer / fer) / math.log(left.fer / right.fer)
            return left.ebn0_db + share * (right.ebn0_db - left.ebn0_db)
    return None


def crc_study() -> Study:
    def line(width: int, colour: str, marker: str) -> Line:
        curve = Curve(codes.crc_study_code(f"crc{width}"), ebn0="2:5.25:0.25", list_size=128)
        return Line(f"CRC-{width}", curve, colour, marker=marker)

    return Study(
        "CRC-8 against CRC-32 on (1024, 860), L = 128",
        [line(8, "C0", "o"), line(32, "C3", "^")],
        DECADES,
        "CRC-8 is better at low Eb/N0. At high Eb/N0, CRC-32 is better by more than 0.5 dB.",
        # The floor of CRC-8 falls slowly, and is the point of the figure.
        errors_to_go_on=LEAST_ERRORS,
    )


def _long_polar_line(list_size: int, nodes: str) -> Line:
    name, dashes, marker = {
        "spc4": ("Dec-SPC-4", "-", "s"),
        "spc4+": ("Dec-SPC-4+", "--", "^"),
        "exact": ("exact nodes", "-.", "o"),
    }[nodes]
    colour = {2: "C1", 8: "C4", 32: "C0"}[list_size]
    curve = Curve(paper_code(), ebn0=LONG_CODE_EBN0, list_size=list_size, nodes=nodes)
    return Line(f"L = {list_size}, {name}", curve, colour, dashes, marker)


def spc_study() -> Study:
    return Study(
        "Dec-SPC-4, Dec-SPC-4+ and exact nodes on (2048, 1723), CRC-32",
        [
            _long_polar_line(size, nodes)
            for size in (2, 8, 32)
            for nodes in ("spc4", "spc4+", "exact")
        ],
        DECADES,
        "Dec-SPC-4 matches plain SC-list. Dec-SPC-4+ loses nothing at L = 2, under 0.1 dB at "
        "L = 8, and about 0.25 dB at L = 32.",
    )


def ethernet_study() -> Study:
    rival = LdpcCode.standard("802.3an")
    ldpc = [
        Line(
            f"LDPC, {schedule}",
            Curve(rival, ebn0=LONG_CODE_EBN0, schedule=schedule, **codes.ETHERNET_OFFSET),
            colour,
            marker="D",
        )
        for schedule, colour in (("flooding", "C3"), ("layered", "C2"))
    ]
    return Study(
        "Polar against 802.3an LDPC (offset min-sum, 10 iterations), both (2048, 1723)",
        [_long_polar_line(8, "exact"), _long_polar_line(32, "exact"), *ldpc],
        DECADES,
        "a list of 32 matches the LDPC code.",
    )


def wifi_study() -> Study:
    lines = []
    for i, (rate, start) in enumerate(zip(codes.WIFI_PAYLOADS, (1.25, 2, 2.5, 3), strict=True)):
        ebn0 = f"{start}:{start + 3}:0.25"
        rival = LdpcCode.standard(f"802.11n-{rate}")
        polar = Curve(codes.wifi_rival(rate), ebn0=ebn0, list_size=2, adaptive=False)
        flooding = Curve(rival, ebn0=ebn0, **codes.WIFI_FLOODING)
        layered = Curve(rival, ebn0=ebn0, **codes.WIFI_LAYERED)
        lines += [
            Line(f"{rate}, polar", polar, f"C{i}", "--", "o"),
            Line(f"{rate}, LDPC, 10 flooding", flooding, f"C{i}", "-", "s"),
            Line(f"{rate}, LDPC, 5 layered", layered, f"C{i}", "-.", "^"),
        ]
    return Study(
        "Polar (n = 1024, CRC-8, L = 2) against 802.11n LDPC (n = 1944, offset min-sum)",
        lines,
        (1e-1, 1e-2, 2e-3, 1e-4),
        "the polar codes stay within 0.1 dB of the LDPC codes with 10 flooding iterations, and "
        "at all rates but 2/3 are better down to 2e-3. Five layered iterations are slightly worse "
        "than those ten.",
        most_frames=500_000,
    )
