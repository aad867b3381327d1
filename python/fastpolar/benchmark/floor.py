# SPDX-License-Identifier: GPL-3.0-or-later
"""An estimate of the least time in which AVX2 could take a list of 32 through the whole tree.

A row of 32 paths fills one register. Loads, stores, waits and the choice of survivors count as
free, so only a list that stops early can beat the figure.
"""

from ..codes.plan import Node, parse_plan
from ..codes.polar_code import PolarCode, native_code

# Vector operations for each row that a step writes or reads.
F = 4
G_WITH_PERMUTATION = 11
G_AFTER_FROZEN = 2
COMBINE = 4 / 8
LEAVES = {"0": 3, "R": 4, "1": 4, "P": 5, "T": 4, "C": 4}
OPERATIONS_A_CYCLE = 3


def vector_operations(code: PolarCode) -> int:
    """Before the first free bit there is one path, which counts as free too."""
    has_started = False

    def count(node: Node) -> float:
        nonlocal has_started
        if not node.children:
            has_started |= node.kind != "rate0"
            return LEAVES[node.letter] * node.size * has_started
        left, right = node.children
        on_the_left = F * left.size * has_started + count(left)
        g = G_AFTER_FROZEN if left.kind == "rate0" else G_WITH_PERMUTATION + COMBINE
        return on_the_left + g * right.size * has_started + count(right)

    root = parse_plan(native_code(code).plan("exact"), code.mother_length)
    return round(count(root) * code.layout.segments)


def floor_line(code: PolarCode, megahertz: float | None) -> str:
    operations = vector_operations(code)
    line = f"Estimated floor of the whole tree with AVX2: {operations} vector operations"
    if not megahertz:
        return line
    micros = operations / OPERATIONS_A_CYCLE / megahertz
    return f"{line}, or {micros:.3g} µs at {OPERATIONS_A_CYCLE} a cycle and {megahertz:.0f} MHz"
