# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the tables of docs/research/dynamic-codes.md: the Eb/N0 needed, and the time taken."""

import argparse
import time

import numpy as np
from soft_calibration import true_llrs

from fastpolar import Decoder, PolarCode, simulate

FER = 1e-3
# The construction, n, k, the list size, and about the Eb/N0 needed.
CASES = (
    ("pac", 128, 64, 256, 2.55),
    ("pac", 128, 64, 1024, 2.53),
    ("subcode", 128, 64, 32, 2.7),
    ("subcode", 256, 64, 32, 1.95),
    ("subcode", 256, 128, 32, 2.3),
    ("subcode", 1024, 512, 32, 1.72),
)
TIMED_LISTS = (1, 8, 32, 256)


def ebn0_needed(code: PolarCode, list_size: int, near: float, errors: int) -> float:
    """From a point on each side, with a seed that no search has used."""
    levels = [near - 0.08, near + 0.08]
    points = simulate(code, levels, list_size=list_size, errors=errors, seed=1000)
    return float(
        np.polyval(np.polyfit(np.log([each.fer for each in points]), levels, 1), np.log(FER))
    )


def time_ratio(code: PolarCode, list_size: int, ebn0: float) -> float:
    """Over the plain code with the same message positions. Each takes its best of 30 turns."""
    frozen = np.setdiff1d(range(code.n), code.layout.message_positions)
    plain = PolarCode(code.n, code.k, None, frozen=frozen, systematic=False)
    frames = 8192 // list_size + 32
    runs = [
        (Decoder(each, list_size, unroll=False), true_llrs(each, ebn0, frames)[1])
        for each in (code, plain)
    ]

    def seconds(index: int) -> float:
        decoder, llr = runs[index]
        start = time.perf_counter()
        decoder.decode(llr)
        return time.perf_counter() - start

    own, other = np.min([[seconds(0), seconds(1)] for _ in range(30)], axis=0)
    return float(own / other)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", type=int, default=1000, help="for each point")
    errors = parser.parse_args().errors
    for construction, n, k, list_size, near in CASES:
        code = PolarCode(n, k, None, construction=construction)
        ratios = (f"{time_ratio(code, size, near):.2f} |" for size in TIMED_LISTS)
        needed = ebn0_needed(code, list_size, near, errors)
        print(f"| ({n}, {k}), {construction} | {list_size} | {needed:.3f} |", *ratios, flush=True)


if __name__ == "__main__":
    main()
