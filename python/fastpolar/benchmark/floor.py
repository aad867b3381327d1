# SPDX-License-Identifier: GPL-3.0-or-later
"""An estimate of the least time in which AVX2 could decode a list of 32, by counting operations.

A row of 32 paths fills one register. Loads, stores, waits and the choice of survivors count as
free, so no decoder of this design can reach the figure.
"""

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
    letters = list(reversed(native_code(code).plan("exact")))
    has_started = False

    def count(size: int) -> float:
        nonlocal has_started
        letter = letters.pop()
        if letter != "S":
            has_started |= letter != "0"
            return LEAVES[letter] * size * has_started
        half, is_frozen = size // 2, letters[-1] == "0"
        left = F * half * has_started + count(half)
        g = G_AFTER_FROZEN if is_frozen else G_WITH_PERMUTATION + COMBINE
        return left + g * half * has_started + count(half)

    return round(count(code.mother_length) * code.layout.segments)


def floor_line(code: PolarCode, megahertz: float | None) -> str:
    operations = vector_operations(code)
    line = f"Estimated floor with AVX2: {operations} vector operations"
    if not megahertz:
        return line
    micros = operations / OPERATIONS_A_CYCLE / megahertz
    return f"{line}, or {micros:.3g} µs at {OPERATIONS_A_CYCLE} a cycle and {megahertz:.0f} MHz"
