# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures how many samples a second `packet_rx` takes, with its whole flowgraph on one core."""

import os
import statistics
import tempfile
import time

import numpy as np
from gnuradio import blocks, fastpolar, gr

from fastpolar.modem.channel import Offsets, Samples, noise

CODE = fastpolar.PolarCode(1024, 512)
SPS = 4
LOOP_SAMPLES = 1_000_000
RUN_SAMPLES = 10_000_000
RUNS = 3
WIDE_SEARCH = 0.42 / SPS
"""What 120 ppm at 868 MHz needs, at 1 Msample/s."""
LOADS = {
    "noise": ("bpsk", 0, 0.0),
    "BPSK, 120 bytes, 3.3 dB": ("bpsk", 120, 3.3),
    "QPSK, 120 bytes, 3.3 dB": ("qpsk", 120, 3.3),
    "QPSK, 1 byte, 3.3 dB": ("qpsk", 1, 3.3),
    "QPSK, 1500 bytes, 4.0 dB": ("qpsk", 1500, 4.0),
    "QPSK, 120 bytes, 0 dB (all fail)": ("qpsk", 120, 0.0),
}


def traffic(modulation: str, size: int, ebn0_db: float) -> Samples:
    """Bursts 50 symbols apart."""
    rng = np.random.default_rng(0)
    sender = fastpolar.packet_tx(CODE, modulation, SPS)
    bursts = [] if size else [np.zeros(LOOP_SAMPLES, np.complex64)]
    while sum(map(len, bursts)) < LOOP_SAMPLES:
        burst = Offsets.random(rng, SPS).apply(sender.burst(rng.bytes(size)))
        bursts.append(np.pad(burst, (50 * SPS, 0)))
    samples = np.concatenate(bursts)
    snr_db = ebn0_db + 10 * np.log10(CODE.rate * (2 if modulation == "qpsk" else 1))
    return samples + noise(rng, len(samples), snr_db, SPS)


def run(path: str, modulation: str, max_offset: float | None) -> tuple[float, int]:
    """Millions of samples a second, and the packets received."""
    graph = gr.top_block()
    receiver = fastpolar.packet_rx(CODE, modulation, SPS, max_offset=max_offset)
    source = blocks.file_source(gr.sizeof_gr_complex, path, True)
    graph.connect(source, blocks.head(gr.sizeof_gr_complex, RUN_SAMPLES), receiver)
    start = time.perf_counter()
    graph.run()
    return RUN_SAMPLES / (time.perf_counter() - start) / 1e6, receiver.packets()


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for name, load in LOADS.items():
        with tempfile.NamedTemporaryFile() as file:
            traffic(*load).tofile(file.name)
            print(f"{name:34}", end="")
            for max_offset in None, WIDE_SEARCH:
                runs = (run(file.name, load[0], max_offset) for _ in range(RUNS))
                speeds, packets = zip(*runs, strict=True)
                print(f" {statistics.median(speeds):5.1f} Msample/s {packets[0]:6} packets", end="")
        print()


if __name__ == "__main__":
    main()
