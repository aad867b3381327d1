# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels, and the values of Eb/N0 to run them at."""

import math
import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _simulation
from ..codes.bec import ebn0_of_erasures
from ..codes.polar_code import PolarCode
from ..codes.qam import QAM_BITS, modulation_name
from ..options.modulations import BITS_PER_SYMBOL
from ..support.arguments import one_of, whole_number

KINDS = {
    "awgn": _simulation.ChannelKind.awgn,
    "rayleigh": _simulation.ChannelKind.rayleigh,
    "block": _simulation.ChannelKind.block,
    "bsc": _simulation.ChannelKind.bsc,
    "bec": _simulation.ChannelKind.bec,
}
DIRECT = "-direct"
"""After the name of a QAM, it leaves the interleaver out."""
SYMBOL_BITS = BITS_PER_SYMBOL | QAM_BITS | {name + DIRECT: bits for name, bits in QAM_BITS.items()}
DEFAULT_BLOCKS = 4
MAX_BLOCKS = 2**17
MAX_COUNT = 10**18
MAX_EBN0_DB = 100
MAX_POINTS = 1000

Ebn0Like = float | str | Iterable[float]


@dataclass(frozen=True)
class Channel:
    """A modulator, a channel and a demodulator. The noise follows from the seed and the frame.

    Args:
        kind: "awgn", "rayleigh" (a new gain for each symbol, known to the receiver), "block"
            (the same, with one gain for each run of symbols), "bsc" (the hard decisions of "awgn")
            or "bec" (erasures, with the probability exp(-rate Eb/N0)).
        modulation: "bpsk", "qpsk", "16qam", "64qam" or "256qam". QAM has a bit interleaver, which
            a name such as "16qam-direct" leaves out.
        blocks: For "block", the number of runs in a frame, which is 4 if left out. A kind such as
            "block-8" gives it too.
    """

    kind: str = "awgn"
    modulation: str = "bpsk"
    seed: int = 0
    blocks: int | None = None

    def __post_init__(self) -> None:
        if named := re.fullmatch(r"block-([0-9]{1,9})", str(self.kind)):
            if self.blocks not in (None, int(named[1])):
                raise ValueError(f"blocks is {self.blocks!r}, but the channel is {self.kind!r}")
            self.__dict__.update(kind="block", blocks=int(named[1]))
        one_of("channel", self.kind, KINDS)
        if self.kind == "block":
            blocks = DEFAULT_BLOCKS if self.blocks is None else self.blocks
            self.__dict__["blocks"] = whole_number("blocks", blocks, 1, MAX_BLOCKS)
        elif self.blocks is not None:
            raise ValueError(f"blocks needs the channel 'block', and the channel is {self.kind!r}")
        self.__dict__["modulation"] = modulation_name(self.modulation)
        if one_of("modulation", self.modulation, SYMBOL_BITS) > 2 and self.kind in ("bsc", "bec"):
            raise ValueError(
                f"channel is {self.kind!r}, which is binary; "
                "QAM needs 'awgn', 'rayleigh' or 'block'"
            )
        self.__dict__["seed"] = whole_number("seed", self.seed, 0, 2**64 - 1)

    @property
    def name(self) -> str:
        """The kind as results give it, with the number of any blocks: "awgn", or "block-4"."""
        return self.kind if self.blocks is None else f"{self.kind}-{self.blocks}"

    def for_code(self, code: object) -> "Channel":
        """A code that was designed for this QAM already sends its bits in the best order."""
        is_matched = isinstance(code, PolarCode) and code.design_modulation == self.modulation
        return replace(self, modulation=self.modulation + DIRECT) if is_matched else self

    def send(
        self, words: ArrayLike, ebn0: float, rate: float, first_frame: int = 0, isa: str = "auto"
    ) -> NDArray[np.float32]:
        """The LLRs, positive for a one, of bits of shape (..., n) from a code of this rate."""
        bits = np.asarray(words)
        if bits.ndim == 0 or bits.shape[-1] == 0 or not ((bits == 0) | (bits == 1)).all():
            raise ValueError("the words must have shape (..., n), and every entry 0 or 1")
        if not 0 < rate <= 1:
            raise ValueError(f"rate is {rate!r}; it must be above 0 and at most 1")
        first = whole_number("first_frame", first_frame, 0, MAX_COUNT)
        rows = np.ascontiguousarray(bits.reshape(-1, bits.shape[-1]), np.uint8)
        spec = self.to_native(_decibels(ebn0), rate)
        return _simulation.send(rows, spec, first, isa).reshape(bits.shape)

    def to_native(self, ebn0_db: float, rate: float) -> _simulation.ChannelSpec:
        ecn0 = rate * 10 ** (ebn0_db / 10)
        return _simulation.ChannelSpec(
            KINDS[self.kind],
            SYMBOL_BITS[self.modulation],
            ecn0,
            self.seed,
            not self.modulation.endswith(DIRECT),
            self.blocks or 1,
        )


def _decibels(value: object) -> float:
    if not isinstance(value, numbers.Real) or not abs(float(value)) <= MAX_EBN0_DB:
        raise ValueError(
            f"ebn0 holds {value!r}; it must be from -{MAX_EBN0_DB} to {MAX_EBN0_DB} dB"
        )
    # 0.1 + 0.2 and 0.3 are the same point, and so are -0 and 0.
    return round(float(value), 6) + 0.0


def _spelt_values(name: str, text: str) -> list[float]:
    try:
        fields = [float(field) for field in text.split(":")]
    except ValueError:
        fields = []
    if len(fields) == 1:
        return fields
    if len(fields) != 3:
        raise ValueError(
            f"{name} holds {text!r}; it must be a value, a list such as 1,2,2.5, or start:stop:step"
        )
    start, stop, step = fields
    steps = (stop - start) / step + 1e-9 if step else math.inf
    if not 0 <= steps < MAX_POINTS:
        raise ValueError(
            f"{name} holds {text!r}; start:stop:step must reach stop in under {MAX_POINTS} steps"
        )
    return [start + i * step for i in range(int(steps) + 1)]


def _listed(name: str, values: Ebn0Like) -> list[float]:
    if isinstance(values, str):
        parts = values.strip("[] ").replace(",", " ").split()
        given = [value for part in parts for value in _spelt_values(name, part)]
    else:
        given = list(values) if isinstance(values, Iterable) else [values]
    if not given:
        raise ValueError(f"{name} is empty; it must hold at least one value")
    return given


def ebn0_values(ebn0: Ebn0Like) -> tuple[float, ...]:
    """Takes a value, values, or text such as "1,2:3:0.25", whose ranges include their ends."""
    return tuple(dict.fromkeys(map(_decibels, _listed("ebn0", ebn0))))


def ebn0_values_of_erasures(erasures: Ebn0Like, rate: float) -> tuple[float, ...]:
    given = _listed("erasures", erasures)
    return ebn0_values([ebn0_of_erasures("an entry of erasures", each, rate) for each in given])
