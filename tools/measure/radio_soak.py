# SPDX-License-Identifier: GPL-3.0-or-later
"""Two long runs: no packet may come out of noise, and memory must stay flat over many packets."""

import argparse
import os
from pathlib import Path

import numpy as np
import pmt
from gnuradio import fastpolar, gr
from gnuradio.fastpolar.apps.base_station import BaseStation
from gnuradio.fastpolar.apps.nodes import ADDRESS, SEQUENCE_MODULUS, Roster

from fastpolar.modem.channel import Samples

IN_FLIGHT = 500
NODES = 100
ALLOWED_GROWTH_MB = 2


class Noise(gr.sync_block):
    """With impulses, and carriers that change now and then."""

    def __init__(self, samples: int) -> None:
        super().__init__("noise", None, [np.complex64])
        self.left = samples
        self.rng = np.random.default_rng(0)
        self.carriers = self._carriers()

    def _carriers(self) -> Samples:
        """Up to four in and around the band, at up to 30 dB over the noise."""
        spectrum = np.zeros(1 << 16, np.complex64)
        count = self.rng.integers(5)
        spectrum[self.rng.integers(-15000, 15000, count)] = 45 ** self.rng.random(count)
        return np.tile(np.fft.ifft(spectrum, norm="forward").astype(np.complex64), 16)

    def work(self, inputs: list[Samples], outputs: list[Samples]) -> int:
        count = min(self.left, len(outputs[0]))
        out = outputs[0][:count]
        # NumPy's generator is several times as fast as GNU Radio's.
        self.rng.standard_normal(dtype=np.float32, out=out.view(np.float32))
        if len(self.carriers) < count:
            self.carriers = self._carriers()
        out += self.carriers[:count]
        self.carriers = self.carriers[count:]
        out[self.rng.integers(0, max(count, 1), self.rng.poisson(count / 1000))] += 100
        self.left -= count
        return count or int(gr.WORK_DONE)


def listen_to_noise(samples: int) -> bool:
    station = BaseStation(Noise(samples), fastpolar.PolarCode(1024, 512), max_offset=0.35 / 4)
    packets = len(list(station.packets()))
    print(f"{samples:.0e} samples: {packets} packets, {station.receiver.failures()} false headers")
    return packets == 0


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def pass_packets(count: int) -> bool:
    """From `packet_tx` to a base station's records. Short bursts keep the run short."""
    code = fastpolar.PolarCode(128, 64)
    sender = fastpolar.packet_tx(code, "qpsk", 2)
    station, roster = BaseStation(sender, code, modulation="qpsk", sps=2), Roster()

    def send(number: int) -> None:
        payload = ADDRESS.pack(number % NODES, number // NODES % SEQUENCE_MODULUS)
        data = pmt.init_u8vector(len(payload), list(payload))
        sender._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, data))

    for number in range(IN_FLIGHT):
        send(number)
    sizes = []
    for packet in station.packets():
        send(IN_FLIGHT + roster.packets)
        roster.record(packet)
        if roster.packets % (count // 10) == 0:
            sizes.append(resident_mb())
            print(f"{roster.packets:9} packets: {sizes[-1]:.2f} MB", flush=True)
        if roster.packets == count:
            break
    lost = sum(node.lost for node in roster.nodes.values())
    print(f"{lost} lost")
    return lost == 0 and max(sizes) - sizes[0] < ALLOWED_GROWTH_MB


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--noise-samples", type=float, default=1e9)
    parser.add_argument("--packets", type=float, default=1e6)
    arguments = parser.parse_args()
    results = listen_to_noise(int(arguments.noise_samples)), pass_packets(int(arguments.packets))
    raise SystemExit(0 if all(results) else "failed")


if __name__ == "__main__":
    main()
