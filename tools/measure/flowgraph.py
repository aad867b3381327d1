# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the decoder block in a running flowgraph with the core, on the same frames.

Usage: python tools/measure/flowgraph.py
"""

import time

import numpy as np
from gnuradio.fastpolar.apps.demo import recorded_frames, seconds_per_frame
from numpy.typing import NDArray

from fastpolar import Decoder, PolarCode
from fastpolar.codes.well_known import paper_code

ROUNDS = 9
SECONDS = 0.25
PAPER = paper_code()
# The code, Eb/N0, the list size, and whether it is adaptive.
CASES = [
    (PAPER, 4.0, 32, False),
    (PAPER, 4.0, 32, True),
    (PAPER, 4.5, 32, True),
    (PAPER, 4.5, 1, True),
    (PolarCode(1024, 512), 2.0, 8, True),
    (PolarCode(1024, 512), 3.0, 8, True),
    (PolarCode(128, 64), 4.0, 8, True),
]


def core_seconds_per_frame(decoder: Decoder, soft: NDArray[np.float32]) -> float:
    frames = 0
    start = time.perf_counter()
    while (elapsed := time.perf_counter() - start) < SECONDS:
        frames += decoder.decode(soft).crc_ok.size
    return elapsed / frames


def main() -> None:
    print("| code | Eb/N0 | list | core, µs a frame | block, µs a frame | block's share |")
    print("| --- | --- | --- | --- | --- | --- |")
    for code, ebn0, list_size, adaptive in CASES:
        soft = recorded_frames(code, ebn0)
        decoder = Decoder(code, list_size, adaptive=adaptive)
        core, block = [], []
        # Other work only ever slows a round, so the fastest of each is compared.
        for _ in range(ROUNDS):
            core.append(core_seconds_per_frame(decoder, soft))
            block.append(
                seconds_per_frame(code, soft, SECONDS, list_size=list_size, adaptive=adaptive)
            )
        print(
            f"| ({code.n}, {code.k}) | {ebn0} dB | {', '.join(map(str, decoder.ladder))} | "
            f"{min(core) * 1e6:.2f} | {min(block) * 1e6:.2f} | {min(core) / min(block):.0%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
