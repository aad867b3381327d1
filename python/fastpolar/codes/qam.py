# SPDX-License-Identifier: GPL-3.0-or-later
"""Designs a code for Gray-mapped QAM, whose bits are unequally reliable.

The code sends the bits that the decoder combines first on one axis of one symbol. Their noise is
then the same, and the first stages polarise further than independent bits could (Seidl, Schenk,
Stierstorfer and Huber, "Polar-Coded Modulation"). The Gaussian approximation cannot follow that, so
the design simulates it, in whole numbers that are the same on every machine.
"""

import bisect
import hashlib
import math
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..support.exact_math import LN_2, Floats, exp, from_db, log
from .layout import Positions
from .rate_matching import RateMatching

QAM_BITS = {"16qam": 4, "64qam": 6, "256qam": 8}
MAX_QAM_LENGTH = 8192
FRAMES_AT_ONCE, BATCHES = 256, 12
STEPS_A_NAT = 32
PLACES = {4: [0, 1], 6: [0, 1, 2], 8: [0, 2, 3, 1]}
"""For each place of an axis, which of its bits in the decoder's order goes there. By simulation,
256-QAM does best if the first stage joins the strongest place with the weakest."""
CERTAIN = 1 << 24

Wholes = NDArray[np.int64]


def modulation_name(text: object) -> object:
    """Spells "QAM16" and "16-QAM" as "16qam", and leaves anything else in lower case."""
    if not isinstance(text, str):
        return text
    return re.sub(r"^(?:(\d+)[-_ ]?qam|qam[-_ ]?(\d+))", r"\1\2qam", text.lower())


def axis_levels(bits: int) -> tuple[Wholes, Wholes]:
    """The levels of one axis, as in 3GPP TS 38.211, 5.1, and a row of bits for each."""
    labels = np.arange(1 << bits)[:, None] >> np.arange(bits)[::-1] & 1
    levels = np.zeros(1 << bits, np.int64)
    for place in reversed(range(bits)):
        levels = (1 - 2 * labels[:, place]) * ((1 << (bits - 1 - place)) - levels)
    return levels, labels


def _log_chances(axis_bits: int, ecn0: float, noise: Floats) -> tuple[Floats, Floats]:
    """That a bit is what was sent, and that it is not: for each place, noise and level sent."""
    levels, labels = axis_levels(axis_bits)
    deviation = math.sqrt((4.0**axis_bits - 1) / 3 / (2 * axis_bits * ecn0))
    distances = noise[:, None, None] + (levels[:, None] - levels) / deviation
    likelihoods = exp(-distances * distances / 2)
    agrees = (labels.T[:, :, None] == labels.T[:, None])[:, None]
    # A cumulative sum has a fixed order.
    right, wrong = (np.cumsum(likelihoods * mask, axis=-1)[..., -1] for mask in (agrees, ~agrees))
    return log(right / (right + wrong)), log(wrong / (right + wrong))


def information_densities(axis_bits: int, ecn0: float) -> tuple[Floats, Floats]:
    """What the LLRs of one axis tell of its bits, for each noise and level, and their chances."""
    noise = np.arange(-24, 25) / 4
    densities = axis_bits + np.cumsum(_log_chances(axis_bits, ecn0, noise)[0], axis=0)[-1] / LN_2
    chances = exp(-noise * noise / 2)[:, None] * np.ones(1 << axis_bits)
    return densities.ravel(), chances.ravel() / math.fsum(chances.flat)


def _capacity(axis_bits: int, ecn0: float) -> float:
    densities, chances = information_densities(axis_bits, ecn0)
    return math.fsum(densities * chances) / axis_bits


def _equivalent_ebn0(bpsk_ebn0: float, rate: float, modulation: str) -> float:
    """The Eb/N0 in dB at which a bit carries as much as in BPSK."""
    wanted = min(_capacity(1, rate * from_db(bpsk_ebn0)), 0.9999)
    tenths = range(-100, 500)
    place = bisect.bisect(
        tenths, wanted, key=lambda t: _capacity(QAM_BITS[modulation] // 2, rate * from_db(t / 10))
    )
    return tenths[min(place, len(tenths) - 1)] / 10


def qam_design_ebn0(bpsk_ebn0: float, rate: float, modulation: str) -> float:
    """Fitted to the best design points for a list of 8."""
    return round(10 * (_equivalent_ebn0(bpsk_ebn0, rate, modulation) - 1)) / 10


def symbol_order(matching: RateMatching, modulation: str) -> Positions:
    """The position in x of each bit sent. A symbol's even bits are on I, and its odd ones on Q."""
    sent, bits = matching.sent(bit_reversed=True), QAM_BITS[modulation]
    whole = len(sent) // bits * bits
    order: Positions = np.r_[
        sent[:whole].reshape(-1, 2, bits // 2)[..., PLACES[bits]].transpose(0, 2, 1).ravel(),
        sent[whole:],
    ]

    return order


def _agreements(count: int, axis_bits: int, ecn0: float) -> Iterator[Wholes]:
    """Batches of frames of `count` LLRs, which are positive where they are right."""
    noise = np.arange(-240, 241) / 40
    cumulative = np.cumsum(exp(-noise * noise / 2))
    edges = cumulative[:-1] / cumulative[-1] * 2**32
    right, wrong = _log_chances(axis_bits, ecn0, noise)
    table = np.rint(STEPS_A_NAT * (right - wrong)).astype(np.int64)
    shape = (FRAMES_AT_ONCE, -(-count // (2 * axis_bits)), 2)
    for batch in range(BATCHES):
        random = hashlib.shake_128(bytes([batch])).digest(4 * math.prod(shape))
        words = np.frombuffer(random, "<u4").reshape(shape)
        llrs = table[:, np.searchsorted(edges, words), words % (1 << axis_bits)]
        yield llrs.transpose(1, 2, 0, 3).reshape(FRAMES_AT_ONCE, -1)[:, :count]


def _at_the_leaves(values: Wholes) -> Wholes:
    """Min-sum decoding of each column, by a decoder that is told every earlier bit."""
    nodes = values[None]
    while nodes.shape[1] > 1:
        a, b = np.split(nodes, 2, axis=1)
        children = np.maximum(np.minimum(a, b), -np.maximum(a, b)), np.minimum(a + b, CERTAIN)
        nodes = np.stack(children, axis=1).reshape(-1, *a.shape[1:])
    return nodes[:, 0]


def qam_reliabilities(
    matching: RateMatching, rate: float, ebn0_db: float, modulation: str
) -> Floats:
    """At each position of u: the mean of its LLR over its standard deviation."""
    if matching.length > MAX_QAM_LENGTH:
        raise ValueError(f"n is {matching.n}; a design for QAM has at most {MAX_QAM_LENGTH} bits")
    sent = symbol_order(matching, modulation)
    sums, squares = np.zeros((2, matching.length), np.int64)
    for batch in _agreements(len(sent), QAM_BITS[modulation] // 2, rate * from_db(ebn0_db)):
        values = np.zeros((matching.length, FRAMES_AT_ONCE), np.int64)
        for position, llrs in zip(sent, batch.T, strict=True):
            values[position] += llrs
        if matching.method == "shorten":
            values[matching.dropped] = CERTAIN
        leaves = _at_the_leaves(np.clip(values, -CERTAIN, CERTAIN))
        sums += leaves.sum(axis=1)
        squares += (leaves * leaves).sum(axis=1)
    mean, mean_square = sums / (BATCHES * FRAMES_AT_ONCE), squares / (BATCHES * FRAMES_AT_ONCE)
    reliabilities: Floats = mean / np.sqrt(np.maximum(mean_square - mean * mean, 1))
    return reliabilities
