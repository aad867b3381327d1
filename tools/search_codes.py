# SPDX-License-Identifier: GPL-3.0-or-later
"""Searches by simulation for the message positions of a polar subcode, for `codes/searched.py`.

Each position has a score. A generation draws codes by adding noise to the scores, simulates them,
and raises the scores of the positions that the better codes used.
"""

import argparse

import numpy as np
from numpy.typing import NDArray

from fastpolar import PolarCode, simulate
from fastpolar.codes.dynamic import row_weights
from fastpolar.codes.layout import Positions
from fastpolar.support.exact_math import Floats

CODES_A_GENERATION = 32
ERRORS_A_CODE = 100
FIRST_DOUBT = 3.0
"""The score of a position that is worth trying both ways, in units of the noise."""
LEARNING_RATE = 10.0

Mask = NDArray[np.bool_]


def first_scores(code: PolarCode, doubtful: int) -> Floats:
    """The doubtful positions are the last to enter as k grows, and the lightest."""
    n, k = code.n, code.k

    def message(size: int) -> Positions:
        ebn0 = (code.design_ebn0 or 0) + 10 * np.log10(k / size)
        return PolarCode(n, size, None, design_ebn0=ebn0).layout.message_positions

    own = code.layout.message_positions
    sure = np.intersect1d(own, message(k - doubtful // 2))
    sure = sure[np.lexsort((-sure, row_weights(sure)))[doubtful // 2 :]]
    scores = np.full(n, -np.inf)
    scores[message(k + 2 * doubtful)] = -FIRST_DOUBT
    scores[own] = FIRST_DOUBT
    scores[sure] = np.inf
    return scores


def code_of(is_message: Mask) -> PolarCode:
    n, k = len(is_message), int(is_message.sum())
    return PolarCode(n, k, None, construction="subcode", frozen=np.flatnonzero(~is_message))


def best_of(scores: Floats, k: int) -> Mask:
    return np.argsort(np.argsort(-scores)) < k


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("n", type=int, help="a power of two")
    parser.add_argument("k", type=int)
    parser.add_argument("ebn0", type=float, help="in dB, for an error rate of 1e-3 to 3e-3")
    parser.add_argument("--design-ebn0", type=float, help="of the code to start from")
    parser.add_argument("--list-size", type=int, default=32)
    parser.add_argument("--doubtful", type=int, default=10, help="about how many positions to vary")
    parser.add_argument("--generations", type=int, default=25)
    given = parser.parse_args()
    rng = np.random.default_rng(0)
    start = PolarCode(given.n, given.k, None, construction="subcode", design_ebn0=given.design_ebn0)
    scores = first_scores(start, given.doubtful)

    def error_rate(is_message: Mask, errors: int, seed: int) -> float:
        options = {"list_size": given.list_size, "errors": errors, "seed": seed}
        return simulate(code_of(is_message), given.ebn0, **options)[0].fer

    for generation in range(given.generations):
        noises = rng.logistic(size=(CODES_A_GENERATION, given.n))
        drawn = np.array([best_of(scores + noise, given.k) for noise in noises])
        losses = np.log([error_rate(each, ERRORS_A_CODE, generation + 1) for each in drawn])
        used = drawn - drawn.mean(axis=0)
        effects = np.linalg.solve(
            used.T @ used + 3 * np.eye(given.n), used.T @ (losses - losses.mean())
        )
        scores -= np.clip(LEARNING_RATE * effects, -1, 1)
        best = best_of(scores, given.k)
        print(
            f"{error_rate(best, 4 * ERRORS_A_CODE, 0):.2e} {np.packbits(best).tobytes().hex()}",
            flush=True,
        )


if __name__ == "__main__":
    main()
