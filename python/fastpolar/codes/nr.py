# SPDX-License-Identifier: GPL-3.0-or-later
"""The polar codes of 5G NR. Clause numbers are those of 3GPP TS 38.212."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..support.arguments import one_of, whole_number
from .crc import Crc
from .layout import Layout, Positions, as_tuple
from .nr_tables import INPUT_INTERLEAVER, RELIABILITY_ORDER, SUBBLOCK_INTERLEAVER
from .rate_matching import weakened_by_puncturing

MIN_PAYLOAD = 12
MAX_UPLINK_PAYLOAD = 1706
MAX_DOWNLINK_PAYLOAD = 140
MAX_SEGMENT_SENT = 8192
CHECK_BITS = 3
CHECK_PERIOD = 5
BROADCAST_PAYLOAD = 32
RNTI_BITS = 16
LEAST_BLIND_REDUNDANCY = 12
"""With fewer bits beyond the payload and the RNTI, too much noise would look like a DCI."""

Rnti = int | str | Iterable[int]


def _mother_length(message_bits: int, sent_bits: int, longest: int) -> int:
    """5.3.1."""
    length = 1 << (sent_bits - 1).bit_length()
    if 16 * sent_bits <= 9 * length and 16 * message_bits < 9 * sent_bits:
        length //= 2
    at_lowest_rate = 1 << (8 * message_bits - 1).bit_length()
    return max(min(length, at_lowest_rate, longest), 32)


def _select_bits(
    length: int, message_bits: int, sent_bits: int
) -> tuple[Positions, Positions, Positions]:
    """5.4.1.1 and 5.4.1.2: the positions sent, those shortened, and those that must be frozen."""
    interleaved = np.arange(length).reshape(32, -1)[list(SUBBLOCK_INTERLEAVER)].ravel()
    none = interleaved[:0]
    if sent_bits >= length:
        return np.resize(interleaved, sent_bits), none, none
    if 16 * message_bits <= 7 * sent_bits:
        punctured, sent = np.split(interleaved, [length - sent_bits])
        weakened = np.arange(weakened_by_puncturing(length, sent_bits))
        return sent, none, np.union1d(punctured, weakened)
    sent, shortened = np.split(interleaved, [sent_bits])
    return sent, shortened, shortened


def _parity_checks(
    free: list[int], has_lightest_row: bool
) -> tuple[tuple[int, tuple[int, ...]], ...]:
    """5.3.1.2. `free` runs from the least reliable position to the most."""
    positions = free[:CHECK_BITS]
    if has_lightest_row:
        positions[-1] = min(reversed(free[CHECK_BITS:]), key=int.bit_count)
    message = sorted(set(free) - set(positions))
    # The standard's five-bit cyclic register sums every fifth message bit.
    return tuple(
        (check, tuple(i for i in message if i < check and (check - i) % CHECK_PERIOD == 0))
        for check in sorted(positions)
    )


def _segment(payload_bits: int, crc: Crc, sent_bits: int, longest: int, checks: int) -> Layout:
    message_bits = payload_bits + crc.width
    length = _mother_length(message_bits, sent_bits, longest)
    sent, shortened, unusable = _select_bits(length, message_bits, sent_bits)
    order = np.array(RELIABILITY_ORDER)
    free = order[(order < length) & ~np.isin(order, unusable)][-(message_bits + checks) :]
    return Layout(
        length,
        payload_bits,
        crc,
        frozen=as_tuple(np.setdiff1d(np.arange(length), free)),
        systematic=False,
        sent=as_tuple(sent),
        shortened=as_tuple(shortened),
        checks=_parity_checks(free.tolist(), sent_bits - message_bits + 3 > 192) if checks else (),
    )


def _channel_interleaver(size: int) -> Positions:
    """5.4.1.3: into a triangle by rows, and out of it by columns."""
    side = (math.isqrt(8 * size - 7) + 1) // 2
    columns = np.concatenate([np.arange(side - row) for row in range(side)])
    return np.argsort(columns[:size], kind="stable")


def _refuse_rnti(rnti: Rnti) -> None:
    if isinstance(rnti, Iterable) or whole_number("rnti", rnti, 0, 0xFFFF) != 0:
        raise ValueError(
            f"rnti is {rnti!r:.40}; it must be 0, since only the downlink masks its CRC"
        )


def _uplink(n: int, k: int, rnti: Rnti) -> Layout:
    """6.3.1.2 to 6.3.1.5."""
    _refuse_rnti(rnti)
    k = whole_number("k of an NR uplink code", k, MIN_PAYLOAD, MAX_UPLINK_PAYLOAD)
    crc, checks = (Crc(6, init=0), CHECK_BITS) if k < 20 else (Crc(11, init=0), 0)
    half = (k + 1) // 2
    n = whole_number(
        f"n of an NR uplink code with k = {k}",
        n,
        2 * (half + crc.width) if k >= 1013 else k + crc.width + checks,
        2 * MAX_SEGMENT_SENT + 1 if k >= 360 else MAX_SEGMENT_SENT,
    )
    segments = 2 if k >= 1013 or (k >= 360 and n >= 1088) else 1
    segment = _segment(half if segments == 2 else k, crc, n // segments, 1024, checks)
    sent = segment.sent_positions[_channel_interleaver(n // segments)]
    return replace(
        segment, payload_bits=k, sent=as_tuple(sent), segments=segments, padding_bits=n % segments
    )


def _downlink_crc(rnti: int) -> Crc:
    """7.3.2. The 24 ones before the payload come down to a first value for the register."""
    plain = Crc(24)
    register = 0xFFFFFF
    for _ in range(plain.width):
        register = (register << 1 & 0xFFFFFF) ^ (plain.poly if register >> 23 else 0)
    return Crc(24, init=register, xor_out=rnti)


def _interleaved(n: int, k: int, crc: Crc) -> Layout:
    """5.3.1.1, for both links from the base station."""
    unused = MAX_DOWNLINK_PAYLOAD - k
    order = tuple(i - unused for i in INPUT_INTERLEAVER if i >= unused)
    return replace(_segment(k, crc, n, 512, checks=0), message_order=order)


def _with_filler(layout: Layout, k: int) -> Layout:
    """7.3.1 pads a short DCI with zeros. They are known, so they count as frozen bits."""
    filler = layout.payload_bits - k
    order = np.array(layout.message_order)
    is_filler = (order >= k) & (order < k + filler)
    return replace(
        layout,
        payload_bits=k,
        filler_bits=filler,
        frozen=layout.frozen + as_tuple(layout.message_positions[is_filler]),
        message_order=as_tuple((order - filler * (order >= k))[~is_filler]),
    )


def _rnti_list(rnti: str | Iterable[int]) -> tuple[int, ...]:
    """Empty for any."""
    if isinstance(rnti, str):
        if rnti.lower() != "any":
            raise ValueError(f"rnti is {rnti!r:.40}; it must be a number, a list of them, or 'any'")
        return ()
    values = {whole_number("an entry of rnti", value, 0, 0xFFFF) for value in rnti}
    if not values:
        raise ValueError("rnti is empty; it must be a number, a list of them, or 'any'")
    return tuple(sorted(values))


def _downlink(n: int, k: int, rnti: Rnti) -> Layout:
    """7.3.1 to 7.3.4."""
    k = whole_number("k of an NR downlink code", k, 1, MAX_DOWNLINK_PAYLOAD)
    padded = max(k, MIN_PAYLOAD)
    masks = _rnti_list(rnti) if isinstance(rnti, Iterable) else None
    crc = _downlink_crc(whole_number("rnti", rnti, 0, 0xFFFF) if masks is None else 0)
    name, least = f"n of an NR downlink code with k = {k}", padded + crc.width
    if masks is not None:
        unknown_bits = (len(masks) - 1).bit_length() if masks else RNTI_BITS
        name, least = (
            f"{name} and an unknown RNTI",
            max(least, k + unknown_bits + LEAST_BLIND_REDUNDANCY),
        )
    layout = _with_filler(
        _interleaved(whole_number(name, n, least, MAX_SEGMENT_SENT), padded, crc), k
    )
    return layout if masks is None else replace(layout, mask_bits=RNTI_BITS, masks=masks)


def _broadcast(n: int, k: int, rnti: Rnti) -> Layout:
    """7.1.3 to 7.1.5."""
    _refuse_rnti(rnti)
    if k != BROADCAST_PAYLOAD:
        raise ValueError(
            f"k is {k!r}; the PBCH has {BROADCAST_PAYLOAD} bits: the MIB's 24, and 8 of timing"
        )
    crc = Crc(24, init=0)
    n = whole_number("n of the PBCH's code", n, BROADCAST_PAYLOAD + crc.width, MAX_SEGMENT_SENT)
    return _interleaved(n, BROADCAST_PAYLOAD, crc)


def nr_layout(n: int, k: int, link: str, rnti: Rnti) -> Layout:
    if isinstance(rnti, np.ndarray):
        rnti = rnti.tolist()
    links = {"uplink": _uplink, "downlink": _downlink, "broadcast": _broadcast}
    return one_of("link", link, links)(n, k, rnti)
