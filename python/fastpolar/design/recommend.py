# SPDX-License-Identifier: GPL-3.0-or-later
"""Recommends n, the CRC, the construction and the list size for a payload and a target."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache

from ..codes.crc import Crc, width_of
from ..codes.dynamic import DYNAMIC, MAX_PAC_LENGTH
from ..codes.flaws.inversion import crcs_nearest_to, is_safe
from ..codes.layout import MAX_LENGTH, MIN_LENGTH
from ..codes.polar_code import PolarCode
from ..support.arguments import whole_number
from .threshold import Threshold, find_threshold

LIST_SIZES = (1, 2, 4, 8, 32)
RATES = (3 / 4, 1 / 2, 1 / 3, 1 / 4)
# Below this rate, more bits gain next to nothing.
LOWEST_RATE = 1 / 12
LONGEST_DYNAMIC = 1024
# What each saving may cost, in dB.
WORTH_A_WIDER_CRC = 0.15
WORTH_A_PLAIN_CODE = 0.15
WORTH_A_SMALLER_LIST = 0.3
WORTH_A_SHORTER_FRAME = 0.5
# Covers the sampling error of a quick simulation.
MARGIN_DB = 0.1


def round_lengths(least: int, most: float) -> list[int]:
    """Four to an octave, from `least` on; never none."""
    lengths = [quarters << power for power in range(1, 16) for quarters in (4, 5, 6, 7)]
    fitting = [n for n in lengths if least <= n <= MAX_LENGTH]
    return [n for n in fitting if n <= most] or fitting[:1]


def usual_crcs(fer: float) -> list[Crc]:
    """Narrowest first. A short CRC has an error floor, which a quick simulation would not reach."""
    narrowest = 11 if fer >= 1e-4 else 16 if fer >= 1e-6 else 24
    return [Crc(width) for width in (11, 16, 24, 32) if width >= narrowest]


def safe_crc(k: int, crc: Crc | None) -> Crc | None:
    """`crc` itself, or the nearest that tells an inverted frame if it cannot."""
    return crc and next(each for each in (crc, *crcs_nearest_to(crc)) if is_safe(k, each))


class Adviser:
    """Searches codes for a payload of `k` bits that reach the frame error rate `fer`.

    `report` hears of each trial.
    """

    def __init__(self, k: int, fer: float, report: Callable[[Threshold], None]) -> None:
        self.k = whole_number("k", k, 1, MAX_LENGTH)
        if not 1e-12 <= fer <= 0.1:
            raise ValueError(f"the frame error rate is {fer}; it must be from 1e-12 to 0.1")

        @cache
        def trial(code: PolarCode, list_size: int) -> Threshold:
            threshold = find_threshold(code, list_size, fer)
            report(threshold)
            return threshold

        self._simulate = trial
        self._construction = "ga"

    def _trial(
        self, n: int, crc: Crc | None, list_size: int = LIST_SIZES[-1], construction: str = ""
    ) -> Threshold:
        name = construction or self._construction
        code = PolarCode(
            n, self.k, crc, construction="subcode" if name == "pac" and n > MAX_PAC_LENGTH else name
        )
        return self._simulate(code, list_size)

    def best_dynamic(
        self, n: int, crc: Crc | None, list_size: int = LIST_SIZES[-1]
    ) -> Threshold | None:
        """The better of a subcode and a PAC code. Long codes gain too little to try."""
        trials = [self._trial(n, crc, list_size, name) for name in DYNAMIC if n <= LONGEST_DYNAMIC]
        return min(trials, key=lambda trial: trial.ebn0_db, default=None)

    def recommend(self, crcs: Sequence[Crc | None], n: int | None, ebn0: float | None) -> Threshold:
        """The shortest frame that works at `ebn0`; without one, a balance of length and power.

        A CRC that would pass inverted frames gives way to the nearest that does not.
        """
        crcs = list(dict.fromkeys(safe_crc(self.k, crc) for crc in crcs))
        longest = MAX_LENGTH if n is None else whole_number("n", n, MIN_LENGTH, MAX_LENGTH)
        fitting = [crc for crc in crcs if self.k + width_of(crc) <= longest] or [crcs[0]]
        PolarCode(longest, self.k, fitting[0], construction="pw")  # Refuses a payload too long.
        crc = self._widest_cheap_crc(fitting, n)
        message_bits = self.k + width_of(crc)
        self._choose_construction(n or self._middle_length(fitting[-1]), crc)
        lengths = [n] if n else round_lengths(message_bits, message_bits / LOWEST_RATE)
        if ebn0 is None:
            best = self._balanced(lengths, crc)
            allowed = best.ebn0_db + WORTH_A_SMALLER_LIST
        else:
            allowed = ebn0 - MARGIN_DB
            best = self._shortest(lengths, crc, allowed)
            if best.ebn0_db > allowed and crc != fitting[0]:
                best = self._shortest(lengths, fitting[0], allowed)
            if best.ebn0_db > allowed:
                raise ValueError(
                    f"no code that was tried reaches that error rate at {ebn0:g} dB; the best, "
                    f"({best.code.n}, {self.k}), needs {best.ebn0_db + MARGIN_DB:.1f} dB. Longer "
                    "payloads need less"
                )
        for list_size in reversed(LIST_SIZES[:-1]):
            smaller = self._trial(best.code.n, best.code.crc, list_size)
            if smaller.ebn0_db > allowed:
                break
            best = smaller
        return best

    def _middle_length(self, crc: Crc | None) -> int:
        return round_lengths(min(2 * (self.k + width_of(crc)), MAX_LENGTH), 0)[0]

    def _choose_construction(self, n: int, crc: Crc | None) -> None:
        """A plain code is systematic and decodes faster, so it stays unless it is clearly worse."""
        dynamic = self.best_dynamic(n, crc)
        if dynamic and dynamic.ebn0_db + WORTH_A_PLAIN_CODE < self._trial(n, crc).ebn0_db:
            self._construction = str(dynamic.code.origin.construction)

    def _widest_cheap_crc(self, crcs: Sequence[Crc | None], n: int | None) -> Crc | None:
        """A wider CRC lets fewer wrong frames through, so it is taken where it costs little."""
        n = n or self._middle_length(crcs[-1])
        chosen = crcs[0]
        for wider in crcs[1:]:
            if self._trial(n, wider).ebn0_db > self._trial(n, crcs[0]).ebn0_db + WORTH_A_WIDER_CRC:
                break
            chosen = wider
        return chosen

    def _balanced(self, lengths: list[int], crc: Crc | None) -> Threshold:
        message_bits = self.k + width_of(crc)
        spread = {min(lengths, key=lambda n: abs(n - message_bits / rate)) for rate in RATES}
        trials = [self._trial(n, crc) for n in sorted(spread)]
        least = min(trial.ebn0_db for trial in trials)
        return next(trial for trial in trials if trial.ebn0_db <= least + WORTH_A_SHORTER_FRAME)

    def _shortest(self, lengths: list[int], crc: Crc | None, allowed: float) -> Threshold:
        """The best that was tried, if none is good enough."""
        trials = []

        def is_enough(n: int) -> bool:
            trials.append(self._trial(n, crc))
            return trials[-1].ebn0_db <= allowed

        index = bisect_left(lengths, True, key=is_enough)
        if index == len(lengths):
            return min(trials, key=lambda trial: trial.ebn0_db)
        return self._trial(lengths[index], crc)
