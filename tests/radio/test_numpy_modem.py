# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar.modem`, which needs no flowgraph."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio import fastpolar
from hypothesis import given, settings
from hypothesis import strategies as st
from radio_link import CODE, on_air, receive

from fastpolar.modem import Receiver, Transmitter
from fastpolar.modem.channel import Offsets, noise


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_it_reads_a_burst_recorded_in_format_1(modulation):
    parts = np.fromfile(Path(__file__).with_name(f"format_1_{modulation}.ci8"), np.int8)
    [packet] = Receiver(CODE, modulation, 2).receive(parts.astype(float).view(complex))
    assert packet.payload == b"gr-fastpolar, on-air format 1: " + bytes(range(40))


def test_it_sends_and_hears_what_the_blocks_do():
    block = fastpolar.packet_tx(CODE, "qpsk", 3, pad_to=1000)
    assert np.array_equal(Transmitter(CODE, "qpsk", 3, pad_to=1000).burst(b"x"), block.burst(b"x"))
    rng = np.random.default_rng(1)
    sent = [rng.bytes(60) for _ in range(40)]
    samples = np.concatenate(on_air(sent, rng, ebn0_db=1.5))
    heard = [packet.payload for packet in Receiver(CODE).receive(samples)]
    assert 0 < len(heard) < len(sent)
    assert heard == receive(samples).payloads


@settings(max_examples=20)
@given(seed=st.integers(0, 2**32), cuts=st.lists(st.integers(0, 20000), max_size=8))
def test_it_does_not_matter_where_the_stream_is_cut(seed, cuts):
    rng = np.random.default_rng(seed)
    sent = [rng.bytes(int(size)) for size in rng.integers(1, 100, 3)]
    receiver = Receiver(CODE)
    pieces = np.split(np.concatenate(on_air(sent, rng)), sorted(cuts))
    assert [packet.payload for piece in pieces for packet in receiver.receive(piece)] == sent


def test_a_packet_says_where_and_how_it_arrived():
    burst = Offsets(phase=1, frequency=0.05).apply(Transmitter(CODE).burst(range(200)))
    samples = np.pad(burst, (3000, 1000))
    samples += noise(np.random.default_rng(2), len(samples), snr_db=6, sps=4)
    [packet] = Receiver(CODE, sample_rate=1e6, max_offset=60e3).receive(samples)
    assert packet.payload == bytes(range(200))
    assert packet.sample_offset == pytest.approx(3000, abs=2)
    assert packet.frequency_offset == pytest.approx(50e3, abs=50)
    assert packet.snr_db == pytest.approx(6, abs=0.7)


def test_it_leaves_the_callers_arithmetic_alone():
    assert Receiver(CODE).receive(np.pad(Transmitter(CODE).burst(b"x"), 5000))
    assert np.float32(2e-38) / np.float32(4) != 0


def test_a_burst_in_another_code_is_counted_as_a_failure():
    receiver = Receiver(fastpolar.PolarCode(1024, 500, "crc16"))
    assert receiver.receive(np.pad(Transmitter(CODE).burst(b"x"), 500)) == []
    assert receiver.failures == 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Transmitter(CODE, "16qam"), "modulation"),
        (lambda: Transmitter(CODE).burst("text"), "encode it"),
        (lambda: Transmitter(CODE).burst(b""), "1 to 1500"),
        (lambda: Transmitter(CODE).burst(bytes(1501)), "1 to 1500"),
        (lambda: Receiver(CODE, sps=1), "sps"),
        (lambda: Receiver(CODE, max_offset=5e3), "sample rate"),
        (lambda: Receiver(CODE, adaptiv=False), "is no option"),
        (lambda: Receiver(CODE).receive(np.zeros(10)), "complex"),
    ],
)
def test_a_bad_argument_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
