# SPDX-License-Identifier: GPL-3.0-or-later
"""The bytes of a burst, as docs/gmsk-format.md specifies them.

Nothing here may change without a new format version.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..codes.crc import NAMED_CRCS
from ..codes.layout import Positions
from ..codes.polar_code import PolarCode
from ..encoder import Encoder
from ..support.arguments import payload_bytes

VERSION = 1
DEFAULT_BIT_RATE = 15625.0
"""No part of the format, but the rate at which most chips have an index of exactly 0.5."""
SPARE_BITS = 5
"""The low bits of the header, which count the zero bytes after the payload."""
CRC = NAMED_CRCS["crc32"]

PREAMBLE = bytes.fromhex("aaaa")
MARKER = bytes.fromhex("5d7dd04bd8")
"""Known symbols. They begin the burst after its preamble, and come again at `SECOND_MARKER`."""
SECOND_MARKER = 200
SYNC_WORD = bytes.fromhex("73c3")
"""The first two bytes of the marker, precoded."""

BIT_WEIGHTS = (1024, 1218, 1448, 1722, 2048, 2435, 2896, 3444, 4096, 4871, 5793)
"""Polarisation weights, 1024 * 2^(j/4). With them a node needs no table of frozen bits."""
MULTIPLIER, INCREMENT = 25173, 13849


def random_words(seed: int) -> Iterator[int]:
    """The generator of the interleaver and of the whitening."""
    while True:
        seed = (MULTIPLIER * seed + INCREMENT) & 0xFFFF
        yield seed


@dataclass(frozen=True)
class Size:
    """One of the lengths that a burst can have."""

    capacity: int
    """The longest payload, in bytes."""
    body_bytes: int
    """What follows the sync word, and goes into the radio's FIFO."""
    seed: int
    """Chosen so that the first ten pilots of any two sizes differ in at least four."""

    @property
    def symbols(self) -> int:
        """After the preamble."""
        return 8 * (len(SYNC_WORD) + self.body_bytes)

    @property
    def air_bits(self) -> int:
        return 8 * len(PREAMBLE) + self.symbols

    @cached_property
    def marker_places(self) -> Positions:
        first = np.arange(8 * len(MARKER))
        return np.concatenate([first, first + SECOND_MARKER])

    @cached_property
    def code_places(self) -> Positions:
        """The symbols that are neither markers nor pilots."""
        places = np.arange(self.symbols)
        is_pilot = places % np.where(places < SECOND_MARKER, 16, 32) == 15
        return np.setdiff1d(places[~is_pilot], self.marker_places)

    @cached_property
    def weights(self) -> Positions:
        """Of the positions of u that shortening leaves."""
        positions = np.arange(len(self.code_places))
        weights: Positions = (positions[:, None] >> np.arange(len(BIT_WEIGHTS)) & 1) @ BIT_WEIGHTS
        return weights

    @property
    def least_weight(self) -> int:
        """Of the positions that carry the header, the payload and the CRC."""
        return int(np.sort(self.weights)[-(8 * (1 + self.capacity) + CRC.width)])

    @cached_property
    def code(self) -> PolarCode:
        n = len(self.code_places)
        shortened = range(n, 1 << (n - 1).bit_length())
        frozen = [*np.flatnonzero(self.weights < self.least_weight), *shortened]
        k = 8 * (1 + self.capacity)
        return PolarCode(n, k, CRC, frozen=frozen, systematic=False, rate_matching="shorten")

    @cached_property
    def interleaver(self) -> list[int]:
        """The position in the codeword of each bit sent."""
        order = list(range(self.code.n))
        for i, word in zip(reversed(order[1:]), random_words(self.seed), strict=False):
            j = word * (i + 1) >> 16
            order[i], order[j] = order[j], order[i]
        return order

    @cached_property
    def whitening(self) -> NDArray[np.uint8]:
        words = itertools.islice(random_words(self.seed), self.symbols)
        return np.array([word >> 15 for word in words], np.uint8)


SIZES = (
    Size(4, 30, 29),
    Size(8, 38, 40),
    Size(12, 49, 51),
    Size(16, 56, 66),
    Size(20, 64, 67),
    Size(24, 72, 100),
    Size(32, 96, 105),
    Size(48, 124, 116),
    Size(64, 168, 135),
    Size(88, 216, 143),
    Size(112, 255, 147),
)
MAX_PAYLOAD = SIZES[-1].capacity


def size_for(length: int) -> Size:
    """The shortest burst that holds a payload of so many bytes."""
    if not 1 <= length <= MAX_PAYLOAD:
        raise ValueError(f"the payload has {length} bytes; it must have from 1 to {MAX_PAYLOAD}")
    return next(size for size in SIZES if length <= size.capacity)


def air_bytes(payload: ArrayLike | bytes | bytearray) -> bytes:
    """Every byte on the air for a payload of 1 to 112 bytes: preamble, sync word and body.

    Send them MSB first as GFSK, with 1 as the higher frequency, an index of 0.5 and a BT of 0.5.
    """
    data = payload_bytes(payload)
    size = size_for(len(data))
    spare = size.capacity - len(data)
    message = bytes([VERSION << SPARE_BITS | spare]) + data + bytes(spare)
    codeword = Encoder(size.code).encode(np.unpackbits(np.frombuffer(message, np.uint8)))
    symbols = size.whitening.copy()
    symbols[size.code_places] ^= codeword[size.interleaver]
    symbols[size.marker_places] = np.unpackbits(np.frombuffer(2 * MARKER, np.uint8))
    # The carrier's phase sums the bits, so these differences put each symbol on one phase.
    return PREAMBLE + np.packbits(np.diff(symbols, prepend=0) != 0).tobytes()
