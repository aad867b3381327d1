# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares `threads=2` with two processes that each decode half of the frames."""

import multiprocessing
import statistics
import time
from collections.abc import Callable
from multiprocessing.queues import Queue
from multiprocessing.synchronize import Barrier

from fastpolar import Decoder, Encoder
from fastpolar.benchmark.contenders import payloads
from fastpolar.codes.well_known import paper_code
from fastpolar.simulation import Channel

FRAMES = 2048
ROUNDS = 15
CASES = {"L = 32, 3.5 dB": (False, 3.5), "adaptive to 32, 4.5 dB": (True, 4.5)}


def timer(adaptive: bool, ebn0: float, threads: int) -> Callable[[], float]:
    code = paper_code()
    words = Encoder(code).encode(payloads(code.k, threads * FRAMES, 1))
    soft = Channel(seed=1).send(words, ebn0, code.rate)
    decoder = Decoder(code, 32, adaptive=adaptive, threads=threads)

    def seconds() -> float:
        start = time.perf_counter()
        for _ in range(10 if adaptive else 1):
            decoder.decode(soft, packed=True)
        return time.perf_counter() - start

    return seconds


def one_process(case: tuple[bool, float], start: Barrier, times: "Queue[float]") -> None:
    seconds = timer(*case, threads=1)
    for _ in range(ROUNDS):
        start.wait()
        times.put(seconds())


def main() -> None:
    context = multiprocessing.get_context("spawn")
    for name, case in CASES.items():
        start, times = context.Barrier(3), context.Queue()
        for _ in range(2):
            context.Process(target=one_process, args=(case, start, times)).start()
        threaded = timer(*case, threads=2)
        shares = []
        for _ in range(ROUNDS):
            start.wait()
            shares.append(statistics.harmonic_mean([times.get(), times.get()]) / threaded())
        print(f"{name}: two threads reach {statistics.median(shares):.0%} of two processes")


if __name__ == "__main__":
    main()
