# SPDX-License-Identifier: GPL-3.0-or-later
"""A small seeded version of the manual's table for GMSK, and other air of the same kinds."""

from dataclasses import replace

import gmsk_air as air
import numpy as np
import pytest
from gmsk_air import BIT_RATE, SAMPLE_RATE, SPS, Case, at_offset, white_noise
from gmsk_oscillator import phase_at_bit_edges, read, sender_with, without_modulation
from hypothesis import given, settings, strategies

from fastpolar import gmsk
from fastpolar.gmsk.format import SIZES
from fastpolar.gmsk.waveform import Radio
from fastpolar.modem import GmskReceiver, GmskTransmitter

PAYLOAD = b"twenty bytes of data"
DONGLE = "air/rtlsdr_868.950M_1M6.cu8"


@pytest.fixture
def rng():
    return np.random.default_rng(14)


def burst_in_noise(rng, snr_db=10, offset=0.0, sps=SPS, payload=PAYLOAD, lead=100):
    """The offset is in bit rates, and the SNR is Es/N0."""
    burst = Radio(offset=offset).send(gmsk.air_bytes(payload), sps, rng)
    samples = np.pad(burst, (round(lead * sps), round(200 * sps)))
    return samples + white_noise(rng, len(samples)) * float(np.sqrt(sps / 10 ** (snr_db / 10)))


def received(samples, rate=SAMPLE_RATE, **options):
    receiver = GmskReceiver(BIT_RATE, rate, **options)
    return receiver.receive(samples) + receiver.finish()


def payloads(samples, *args, **options):
    return [packet.payload for packet in received(samples, *args, **options)]


@pytest.mark.parametrize("name", air.CASES)
def test_a_row_of_the_table_loses_at_most_three_in_a_hundred(name):
    assert air.lost(air.CASES[name], 100) <= 3


def test_the_measurement_can_fail():
    assert air.lost(Case(1.5), 20) >= 15


@pytest.mark.parametrize("size", SIZES, ids=lambda size: str(size.capacity))
def test_every_size_has_the_same_reach(size):
    """At an Es/N0 of -1 dB."""
    ebn0_db = -1 + 10 * np.log10(size.air_bits / (8 * size.capacity))
    assert air.lost(Case(ebn0_db, payload_bytes=size.capacity), 30) <= 1


def test_the_longest_burst_bears_a_wrong_index_and_clock():
    assert air.lost(replace(air.CASES["Both of those"], payload_bytes=112), 20) <= 1


def test_the_dongles_recording_loses_few(shared_data):
    assert air.lost_in_recording(shared_data / DONGLE, 10, 150) <= 3


def test_a_real_chips_oscillator_costs_nothing(shared_data):
    burst = read(shared_data / "air/cc1101-socket.cf32")[8200:52800]
    phase, _ = without_modulation(phase_at_bit_edges(burst, 100))
    assert air.lost(Case(4, sender_with(phase)), 100) <= 2


@pytest.mark.parametrize("sps", [2, 5, 16, 100, 102.4])
def test_real_recordings_hold_no_packet(shared_data, sps):
    for path in sorted((shared_data / "air").iterdir()):
        assert received(read(path), sps * BIT_RATE) == []


def test_a_wide_fsk_neighbour_over_half_the_burst_is_cancelled(rng):
    sps = 64
    for _ in range(5):
        samples = burst_in_noise(rng, 8, rng.uniform(-3, 3), sps)
        meter = Radio(index=1).send(rng.bytes(250), sps / 6.4, rng)
        samples[200 * sps :][: len(meter)] += 20 * meter
        assert payloads(samples, sps * BIT_RATE) == [PAYLOAD]


@pytest.mark.parametrize("first_bit", [0, 150, 400])
def test_a_burst_survives_noise_over_either_marker_or_its_end(rng, first_bit):
    for _ in range(5):
        samples = burst_in_noise(rng, 6)
        samples[(100 + first_bit) * SPS :][: 120 * SPS] += 100 * white_noise(rng, 120 * SPS)
        assert payloads(samples) == [PAYLOAD]


@settings(max_examples=40)
@given(
    sps=strategies.floats(2, 40) | strategies.sampled_from([2, 65.536, 153.6]),
    place=strategies.floats(-0.39, 0.39),
    payload=strategies.binary(min_size=1, max_size=gmsk.MAX_PAYLOAD),
    lead=strategies.floats(0, 400),
    gain=strategies.sampled_from([1e-12, 1e-3, 1, 1e12]),
    is_swapped=strategies.booleans(),
    step=strategies.integers(50, 50_000),
)
def test_any_burst_comes_out_once_with_its_true_measures(
    sps, place, payload, lead, gain, is_swapped, step
):
    rng, rate = np.random.default_rng(0), sps * BIT_RATE
    samples = gain * burst_in_noise(rng, 10, place * sps, sps, payload, lead)
    samples = samples.conj() if is_swapped else samples
    receiver = GmskReceiver(BIT_RATE, rate)
    pieces = np.split(samples, range(step, len(samples), step))
    [packet] = [packet for piece in pieces for packet in receiver.receive(piece)]
    assert (packet.payload, receiver.finish(), receiver.failures) == (payload, [], 0)
    assert packet.frequency_offset == pytest.approx(place * rate, abs=15)
    assert packet.sample_offset == pytest.approx(lead * sps, abs=1 + 0.2 * sps)
    assert packet.snr_db == pytest.approx(10, abs=1.3)


@given(
    sps=strategies.floats(2, 20),
    length=strategies.integers(1, 20),
    lead=strategies.integers(0, 400),
)
def test_the_transmitters_silence_brings_its_packet_out(sps, length, lead):
    burst = GmskTransmitter(BIT_RATE, sps * BIT_RATE).burst(bytes(length))
    samples = np.pad(burst, (round(lead * sps), 0))
    [packet] = GmskReceiver(BIT_RATE, sps * BIT_RATE).receive(samples)
    assert packet.payload == bytes(length)


def test_max_offset_limits_the_search(rng):
    samples = burst_in_noise(rng, offset=4)
    assert payloads(samples, max_offset=30e3) == []
    assert payloads(samples, max_offset=65e3) == [PAYLOAD]


@pytest.mark.parametrize(
    "fault",
    [
        lambda x: x + 0.05 * x.conj(),
        lambda x: np.clip(x.view(np.float32), -0.1, 0.1).view(np.complex64),
        lambda x: x + 0.6 * np.roll(x, 5),
        lambda x: np.where(np.arange(len(x)) % 997 == 0, np.nan, x),
        lambda x: x + 1000 * (np.arange(len(x)) % 997 == 0),
    ],
    ids=["IQ imbalance", "clipping", "echo", "NaN", "impulses"],
)
def test_a_radios_faults_neither_lose_nor_repeat_a_strong_packet(rng, fault):
    for offset in -3.1, 0.6, 1.7:
        [packet] = received(fault(burst_in_noise(rng, 45, offset)))
        assert packet.payload == PAYLOAD
        assert packet.frequency_offset == pytest.approx(offset * BIT_RATE, abs=50)


def test_what_survives_a_collision_has_its_true_frequency(rng):
    """A few decode only as their alias, which is mirrored and further from the other burst."""
    errors = []
    for _ in range(150):
        offsets = {rng.bytes(20): 2, rng.bytes(20): rng.uniform(1, 3)}
        samples = white_noise(rng, 1000 * SPS)
        for (payload, offset), gain in zip(offsets.items(), (1, rng.uniform(2, 8)), strict=True):
            burst = Radio(offset=offset).send(gmsk.air_bytes(payload), SPS, rng)
            samples[rng.integers(400 * SPS) :][: len(burst)] += gain * burst
        for packet in received(samples):
            errors.append(packet.frequency_offset - offsets[packet.payload] * BIT_RATE)
    assert len(errors) > 180
    assert np.abs(errors).max() < 100


def test_a_strong_burst_just_outside_the_search_is_not_placed_inside(rng):
    heard = [received(burst_in_noise(rng, 40, 4.1), max_offset=3.1 * BIT_RATE) for _ in range(30)]
    offsets = [packet.frequency_offset for packets in heard for packet in packets]
    assert offsets
    assert offsets == pytest.approx([4.1 * BIT_RATE] * len(offsets), abs=100)


@pytest.mark.parametrize("length", [4, 8, 20, 112])
def test_the_default_bit_rates_of_all_chips_reach_one_receiver(length):
    sender = air.chip_with(clock=(15869.14 / 15625 - 1, 15625 / 15869.14 - 1))
    assert air.lost(Case(14, sender, payload_bytes=length), 30) == 0


def test_two_nodes_may_send_the_same_bytes_at_once(rng):
    assert payloads(burst_in_noise(rng, offset=-2) + burst_in_noise(rng, offset=2)) == 2 * [PAYLOAD]


def test_a_burst_that_is_cut_short_is_counted_and_hides_nothing(rng):
    cut = burst_in_noise(rng, 25, payload=bytes(100))[: 600 * SPS]
    receiver = GmskReceiver(BIT_RATE, SAMPLE_RATE)
    packets = receiver.receive(np.r_[cut, 0.2 * burst_in_noise(rng, lead=10)]) + receiver.finish()
    assert ([packet.payload for packet in packets], receiver.failures) == ([PAYLOAD], 1)


def test_a_stream_that_follows_a_finish_is_counted_on(rng):
    samples, receiver = burst_in_noise(rng)[: 644 * SPS], GmskReceiver(BIT_RATE, SAMPLE_RATE)
    for earlier in 0, len(samples):
        [packet] = receiver.receive(samples) + receiver.finish()
        assert packet.sample_offset == pytest.approx(earlier + 100 * SPS, abs=3)


def test_noise_carriers_and_other_gmsk_hold_no_packet(rng):
    samples = white_noise(rng, 1 << 21)
    samples += at_offset(np.ones(len(samples)), 0.11)
    samples += Radio(offset=-2).send(rng.bytes(len(samples) // SPS // 8), SPS, rng)
    assert payloads(samples) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bit_rate": 0}, "bit_rate is 0"),
        ({"sample_rate": 30e3}, "from 2 to 32768 times the bit rate"),
        ({"sample_rate": float("nan")}, "sample_rate is nan"),
        ({"max_offset": 200e3}, "half the sample rate"),
        ({"list_size": 3}, "power of two"),
    ],
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        GmskReceiver(**{"bit_rate": BIT_RATE, "sample_rate": SAMPLE_RATE} | arguments)
