#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Key reconciliation, as in QKD: Alice sends a syndrome and a CRC, and Bob corrects his copy."""

import argparse
import math
import time

import numpy as np

from fastpolar import PolarCode
from fastpolar.codes.bsc import bsc_order
from fastpolar.cosets import Reconciler


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n", type=int, default=16384, help="key bits in a frame")
    parser.add_argument("--qber", type=float, default=0.02, help="the share of bits that differ")
    parser.add_argument("--efficiency", type=float, default=1.3, help="bits disclosed / the least")
    parser.add_argument("--list-size", type=int, default=32)
    parser.add_argument("--frames", type=int, default=512)
    options = parser.parse_args()
    n, qber = options.n, options.qber
    if not 0 < qber < 0.5 or options.frames < 1:
        parser.error("--qber must be between 0 and 0.5, and --frames at least 1")

    least_disclosed = -n * (qber * math.log2(qber) + (1 - qber) * math.log2(1 - qber))
    try:
        k = n - math.ceil(options.efficiency * least_disclosed)
        code = PolarCode(n, k, "crc32", construction=bsc_order(n, qber))
        reconciler = Reconciler(code, options.list_size)
    except ValueError as error:
        parser.error(str(error))

    random = np.random.default_rng(0)
    alice = random.integers(0, 2, (options.frames, n), np.uint8)
    bob = alice ^ (random.random(alice.shape, np.float32) < qber)

    syndrome = reconciler.syndrome(alice)  # All that crosses the public channel.
    start = time.perf_counter()
    result = reconciler.correct(bob, syndrome)
    seconds = time.perf_counter() - start

    kept = result.crc_ok
    print(f"Disclosed   {syndrome.shape[-1]} of {n} bits, the CRC included")
    print(f"Efficiency  {syndrome.shape[-1] / least_disclosed:.3f}")
    print(f"Frames      {kept.sum()} of {len(kept)} kept")
    print(f"Wrong keys  {(result.key[kept] != alice[kept]).any(axis=1).sum()}")
    print(f"Speed       {kept.sum() * n / seconds / 1e6:.1f} Mb/s of corrected key, on one core")


if __name__ == "__main__":
    main()
