# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts through a channel and a receiver, for the tests beside this file."""

import socket
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, fastpolar, gr

from fastpolar.modem.channel import Offsets, noise

CODE = fastpolar.PolarCode(1024, 512)
COMMAND = [sys.executable, "-m", "fastpolar"]
IN = pmt.intern("in")


class Player(gr.sync_block):
    """Plays an array, `step` samples at most at a time. Unless it `ends`, it then falls silent."""

    def __init__(self, samples, tags=(), step=1 << 30, ends=True):
        super().__init__("player", None, [np.complex64])
        self.rest, self.tags, self.step, self.ends = samples, list(tags), step, ends

    def work(self, inputs, outputs):
        count = min(len(outputs[0]), len(self.rest), self.step)
        outputs[0][:count], self.rest = self.rest[:count], self.rest[count:]
        while self.tags and self.tags[0][0] < self.nitems_written(0) + count:
            offset, key, value = self.tags.pop(0)
            self.add_item_tag(0, offset, pmt.intern(key), value)
        return count if count or not self.ends else int(gr.WORK_DONE)


class Listener(gr.top_block):
    """A chain of blocks that ends in a receiver."""

    def __init__(self, *chain):
        super().__init__()
        self.chain, self.receiver, self.store = chain, chain[-1], blocks.message_debug()
        self.connect(*chain)
        self.msg_connect(self.receiver, "out", self.store, "store")

    def _parts(self, part):
        return [part(self.store.get_message(i)) for i in range(self.store.num_messages())]

    @property
    def payloads(self):
        return [bytes(pmt.u8vector_elements(data)) for data in self._parts(pmt.cdr)]

    @property
    def metadata(self):
        return [pmt.to_python(entries) for entries in self._parts(pmt.car)]

    def await_packets(self, count):
        wait_until(lambda: self.store.num_messages() >= count)

    def end(self):
        self.stop()
        self.wait()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def receive(samples, code=CODE, *args, tags=(), step=1 << 30, **options):
    graph = Listener(Player(samples, tags, step), fastpolar.packet_rx(code, *args, **options))
    graph.run()
    return graph


def pdu(payload, **metadata):
    entries = pmt.to_pmt(metadata) if metadata else pmt.PMT_NIL
    return pmt.cons(entries, pmt.init_u8vector(len(payload), list(payload)))


def snr_of(ebn0_db, code=CODE, modulation="bpsk"):
    return ebn0_db + 10 * np.log10(code.rate * (2 if modulation == "qpsk" else 1))


def on_air(payloads, rng, ebn0_db=8, code=CODE, modulation="bpsk", sps=4, impair=None):
    """A list of bursts, each after a gap of 50 symbols, with its own offsets, noise and gain."""
    sender = fastpolar.packet_tx(code, modulation, sps)
    bursts = []
    for payload in payloads:
        burst = sender.burst(payload)
        burst = impair(burst) if impair else Offsets.random(rng, sps).apply(burst)
        burst = np.pad(burst, (50 * sps, 0)).astype(np.complex64)
        burst += noise(rng, len(burst), snr_of(ebn0_db, code, modulation), sps)
        bursts.append(burst * np.float32(10 ** rng.uniform(-2, 0)))
    return bursts


def lost(sent, got):
    """Also holds that nothing wrong, repeated or out of order came."""
    arrived = set(got)
    assert got == [payload for payload in sent if payload in arrived]
    return len(sent) - len(got)
