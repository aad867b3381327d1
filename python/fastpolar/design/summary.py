# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes a code for people."""

from rich.table import Table
from rich.text import Text

from ..codes.bec import erasures_at
from ..codes.crc import describe_crc
from ..codes.polar_code import PolarCode
from .tree_picture import LEAVES, Placed

CONSTRUCTION_NAMES = {
    "ga": "Gaussian approximation",
    "bhattacharyya": "Bhattacharyya parameters",
    "pw": "polarisation weight",
    "nr": "the 5G NR sequence",
    "bec": "erasure probabilities",
    "pac": "the PAC construction",
    "subcode": "the subcode construction",
    None: "given",
}


def title_of(code: PolarCode) -> str:
    return f"({code.n}, {code.k}), {describe_crc(code.crc)}"


def _mother_code(code: PolarCode) -> str:
    layout = code.layout
    difference = abs(len(layout.sent_positions) - layout.length)
    fate = {"shorten": "shortened", "puncture": "punctured", "repeat": "repeated"}
    parts = [f"{layout.length} bits", f"{len(code.frozen)} frozen"]
    if code.rate_matching:
        parts.append(f"{difference} {fate[code.rate_matching]}")
    if layout.checks:
        parts.append(f"{len(layout.checks)} parity checks")
    if layout.convolution:
        parts.append(f"the convolution {int(''.join(map(str, layout.convolution)), 2):#o}")
    if layout.segments > 1:
        parts.append(f"for each of {layout.segments} segments")
    return ", ".join(parts)


def _design_point(code: PolarCode) -> str:
    if code.design_ebn0 is None:
        return ""
    if code.origin.construction == "bec":
        return f" at {erasures_at(code.design_ebn0, code.rate):.3g}"
    return f" at {code.design_ebn0:g} dB"


def _frozen_set(code: PolarCode) -> str:
    modulation = code.design_modulation
    name = (
        f"a simulation of {modulation}"
        if modulation
        else CONSTRUCTION_NAMES[code.origin.construction]
    )
    return name + _design_point(code)


def facts_table(code: PolarCode) -> Table:
    facts = {
        "Code": f"{title_of(code)}, {'' if code.systematic else 'not '}systematic",
        "Rate": f"{code.rate:.4g}",
        "Fingerprint": code.fingerprint,
        "Mother code": _mother_code(code),
        "Frozen set": _frozen_set(code),
    }
    table = Table.grid(padding=(0, 2))
    for name, fact in facts.items():
        table.add_row(Text(name, "bold"), Text(fact))
    return table


def leaves_table(nodes: list[Placed]) -> Table:
    table = Table("Nodes", box=None, pad_edge=False)
    for heading in ("count", "bits", "largest"):
        table.add_column(heading, justify="right")
    for letter, (name, colour) in LEAVES.items():
        if sizes := [placed.node.size for placed in nodes if placed.node.letter == letter]:
            figures = len(sizes), sum(sizes), max(sizes)
            table.add_row(Text.assemble((letter, colour), f" {name}"), *map(str, figures))
    return table
