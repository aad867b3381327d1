# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the codes whose CRC passes a frame in which every bit is inverted.

Inverting a frame adds the word of all ones. That is a codeword of most polar codes, so the CRC
alone can tell, and it cannot if its polynomial divides that word's message.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..crc import NAMED_CRCS, Crc, describe_crc
from ..layout import Layout


def _divides(crc: Crc, message: Iterable[int]) -> bool:
    rest, top = 0, 1 << crc.width
    for bit in message:
        rest = rest << 1 | bit
        if rest & top:
            rest ^= top | crc.poly
    return rest == 0


def _message_of_ones(layout: Layout) -> list[int] | None:
    """The message of the codeword that is sent as all ones, if there is such a codeword."""
    x = np.ones(layout.length, np.uint8)
    x[list(layout.shortened)] = 0
    u = x.copy()
    for bit in range(layout.length.bit_length() - 1):
        halves = u.reshape(-1, 2, 1 << bit)
        halves[:, 0] ^= halves[:, 1]
    delays = layout.delays
    for i in range(layout.length - len(layout.shortened) if delays else 0):
        u[i] ^= sum(int(u[i - delay]) for delay in delays if delay <= i) % 2
    fails_a_check = any(u[[at, *sources]].sum() % 2 for at, sources in layout.checks)
    if fails_a_check or u[list(layout.frozen)].any():
        return None
    message = (x if layout.systematic else u)[layout.message_positions]
    if layout.message_order:
        message = message[np.argsort(layout.message_order)]
    bits: list[int] = message.tolist()
    return bits


def passes_inverted_frames(layout: Layout) -> bool:
    if layout.crc is None:
        return False
    message = _message_of_ones(layout)
    return message is not None and _divides(layout.crc, message)


def is_safe(k: int, crc: Crc | None) -> bool:
    """Whether it holds for every systematic code of this size that the CRC tells inversion."""
    return crc is None or not _divides(crc, [1] * (k + crc.width))


def crcs_nearest_to(crc: Crc) -> list[Crc]:
    """The other named CRCs. Wider ones come first, since they let fewer wrong frames through."""
    others = (other for other in NAMED_CRCS.values() if other != crc)
    return sorted(others, key=lambda other: (other.width < crc.width, abs(other.width - crc.width)))


def _safe_choices(layout: Layout, crc: Crc) -> list[str]:
    k, n = layout.payload_bits, layout.sent_bits
    if layout.systematic and layout.segments == 1:
        sizes = [size for size in (k - 1, k + 1) if 1 <= size <= n - crc.width]
        crcs = [each for each in crcs_nearest_to(crc) if k + each.width <= n and is_safe(k, each)]
        return [*(f"k = {size}" for size in sizes), *map(describe_crc, crcs[:1])]
    # Here the message depends on the frozen set, so only a CRC that keeps the set is sure to do.
    for other in crcs_nearest_to(crc):
        size = k + layout.segments * (crc.width - other.width)
        if size >= 1 and not passes_inverted_frames(replace(layout, crc=other)):
            return [f"{describe_crc(other)} with k = {size} on the same frozen set"]
    return []


def inversion_warning(layout: Layout) -> str | None:
    if layout.crc is None or not passes_inverted_frames(layout):
        return None
    choices = _safe_choices(layout, layout.crc)
    return (
        f"an inverted frame of the ({layout.sent_bits}, {layout.payload_bits}) code passes "
        f"{describe_crc(layout.crc)} with the wrong payload, so a phase slip of 180 degrees or the "
        f"wrong sign convention goes unnoticed; use {' or '.join(choices) or 'another n'} instead"
    )
