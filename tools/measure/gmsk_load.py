# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the GMSK receiver's load on one core, and checks that noise gives no packet."""

import argparse
import os
import tempfile
import time

import numpy as np
from gmsk_air import BIT_RATE, amplitude_for, white_noise
from gnuradio import blocks, fastpolar, gr
from gnuradio.fastpolar.apps.base_station import BaseStation
from radio_soak import Noise

from fastpolar import gmsk
from fastpolar.gmsk.waveform import Radio
from fastpolar.modem.channel import Samples

SAMPLE_RATES = (312.5e3, 1e6, 2.5e6, 5e6)
BURSTS_A_SECOND = (0, 10, 50)
LOOP_SECONDS, LOOPS = 2, 5
EBN0_RANGE_DB = (5, 35)


def traffic(rate: float, bursts_a_second: int) -> Samples:
    """At random times, frequencies and powers, so some collide."""
    rng = np.random.default_rng(0)
    samples = white_noise(rng, int(LOOP_SECONDS * rate))
    for _ in range(LOOP_SECONDS * bursts_a_second):
        radio = Radio.cheap(rng, BIT_RATE, rng.uniform(-0.39, 0.39) * rate)
        burst = radio.send(gmsk.air_bytes(rng.bytes(20)), rate / BIT_RATE, rng)
        burst *= amplitude_for(rng.uniform(*EBN0_RANGE_DB), burst, 20)
        samples[rng.integers(len(samples) - len(burst)) :][: len(burst)] += burst
    return samples


def load(samples: Samples, rate: float) -> str:
    """The share of real time that the whole flowgraph takes, and the packets received."""
    with tempfile.NamedTemporaryFile() as file:
        samples.tofile(file.name)
        graph, receiver = gr.top_block(), fastpolar.gmsk_packet_rx(BIT_RATE, rate)
        source = blocks.file_source(gr.sizeof_gr_complex, file.name, True)
        graph.connect(source, blocks.head(gr.sizeof_gr_complex, LOOPS * len(samples)), receiver)
        start = time.perf_counter()
        graph.run()
    seconds = LOOPS * LOOP_SECONDS
    return f"{(time.perf_counter() - start) / seconds:.0%} ({receiver.packets() / seconds:g}/s)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--noise-samples", type=float, default=1e9)
    samples = int(parser.parse_args().noise_samples)
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("| Band searched |", *(f"{count} bursts a second |" for count in BURSTS_A_SECOND))
    for rate in SAMPLE_RATES:
        loads = (f"{load(traffic(rate, count), rate)} |" for count in BURSTS_A_SECOND)
        print(f"| {0.8 * rate / 1e3:g} kHz |", *loads, flush=True)
    station = BaseStation(Noise(samples), bit_rate=BIT_RATE, sample_rate=2.4e6)
    packets = len(list(station.packets()))
    print(f"{samples:.0e} samples: {packets} packets, {station.receiver.failures()} failures")
    raise SystemExit("noise gave a packet" if packets else 0)


if __name__ == "__main__":
    main()
