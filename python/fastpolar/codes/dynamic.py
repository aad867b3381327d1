# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes whose frozen bits depend on earlier message bits, which rids them of light codewords.

PAC codes are from Arikan, "From Sequential Decoding to Channel Polarization and Back Again". Polar
subcodes are from Trifonov and Miloslavskaya, "Polar Subcodes", and ours are random as in Trifonov
and Trofimiuk, "A Randomized Construction of Polar Subcodes".

Every number here is part of the on-air format.
"""

import hashlib
import math
import numbers
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..support.exact_math import Floats
from .construction import choose_frozen, limit_ebn0, polarisation_weights
from .layout import MAX_LENGTH, Layout, Positions, as_tuple
from .rate_matching import RateMatching

DYNAMIC = ("pac", "subcode")
MAX_PAC_LENGTH = 4096
MAX_TAPS = 64
DEFAULT_CONVOLUTION = 0o3211
SPARE_POSITIONS = ((128, 7), (512, 6), (MAX_LENGTH, 8))
"""Up to each n, the number that did best in simulation."""
SUBCODE_CHECKS = 40
STATE_BITS = 16
"""A subcode's checks are all drawn from this many sums, so a path has no more to carry."""


def row_weights(positions: Positions) -> Positions:
    """The logarithm of the weight of each position's row in the polar matrix."""
    return np.array([position.bit_count() for position in positions.tolist()], np.intp)


def dynamic_design_ebn0(n: int, k: int, crc_width: int) -> float:
    """Fitted to the best design points for a list of 32."""
    return round(10 * (limit_ebn0(n, k, crc_width) + min(20 / math.sqrt(n), 2))) / 10


def choose_message(
    reliabilities: Floats, matching: RateMatching, k: int, crc_width: int
) -> Positions:
    """The best positions and a few to spare, less the last few of those with the lightest rows.

    Those become checks, which do a CRC's job but can end a wrong path before the frame does.
    """
    bits = k + crc_width
    room = min(matching.n, matching.length) - bits
    wanted = next(count for longest, count in SPARE_POSITIONS if matching.n <= longest)
    spare = min(max(wanted - crc_width, 0), room // 3)
    frozen = choose_frozen(reliabilities, matching, bits + spare)
    best = np.setdiff1d(np.arange(matching.length), frozen)
    message: Positions = np.sort(best[np.lexsort((-best, row_weights(best)))[spare:]])
    return message


def _random_states(purpose: bytes, length: int) -> Positions:
    data = hashlib.shake_128(purpose).digest(4 * length)
    return np.array(np.frombuffer(data, "<u4") % (2**STATE_BITS - 1) + 1, np.intp)


def as_subcode(layout: Layout) -> Layout:
    """Turns the frozen positions of the highest polarisation weight into random checks."""
    message = layout.message_positions
    frozen = np.setdiff1d(layout.frozen, layout.shortened).astype(np.intp)
    usable = frozen[frozen > message[0]]
    chosen = np.sort(
        usable[
            np.argsort(polarisation_weights(layout.length)[usable], kind="stable")[-SUBCODE_CHECKS:]
        ]
    )
    inputs, outputs = (_random_states(each, layout.length) for each in (b"input 0", b"output 0"))
    checks = {}
    for position in chosen.tolist():
        earlier = message[message < position]
        if sources := as_tuple(earlier[row_weights(inputs[earlier] & outputs[position]) % 2 == 1]):
            checks[position] = sources
    plain = tuple(position for position in layout.frozen if position not in checks)
    return replace(layout, frozen=plain, checks=tuple(checks.items()), systematic=False)


def convolution_taps(convolution: int | Iterable[int]) -> tuple[int, ...]:
    """From the taps, or from the number that has the first tap as its highest bit."""
    taps: list[object] = []
    if isinstance(convolution, int | np.integer) and convolution > 0:
        taps = list(map(int, f"{int(convolution):b}"))
    elif isinstance(convolution, Iterable) and not isinstance(convolution, str):
        taps = list(convolution)
    is_bits = all(isinstance(tap, numbers.Integral) and tap in (0, 1) for tap in taps)
    if not (is_bits and 2 <= len(taps) <= MAX_TAPS and taps[0] == taps[-1] == 1):
        raise ValueError(
            f"convolution is {convolution!r:.60}; it must be 2 to {MAX_TAPS} taps with a 1 first "
            "and last, such as [1, 0, 1, 1, 0, 1, 1] or the octal 0o133"
        )
    return tuple(int(tap == 1) for tap in taps)


def as_pac(layout: Layout, convolution: int | Iterable[int] | None) -> Layout:
    if layout.length > MAX_PAC_LENGTH:
        raise ValueError(
            f"n is {layout.sent_bits}; a PAC code has at most {MAX_PAC_LENGTH} bits; use 'subcode'"
        )
    taps = convolution_taps(DEFAULT_CONVOLUTION if convolution is None else convolution)
    return replace(layout, convolution=taps, systematic=False)
