# SPDX-License-Identifier: GPL-3.0-or-later
"""Each burst that a receiver finds is one packet or one failure, whatever images a radio makes."""

import numpy as np
import pytest
from gmsk_air import BIT_RATE, SAMPLE_RATE, SPS, at_offset, white_noise
from gnuradio import fastpolar
from radio_link import CODE, Listener, Player, receive

from fastpolar import gmsk
from fastpolar.gmsk.waveform import Radio
from fastpolar.modem import GmskReceiver, Transmitter

NEAR, FAR = bytes(range(48)), b"twenty bytes of data"


@pytest.fixture
def rng():
    return np.random.default_rng(20)


def air(rng, *bursts, bits=1500):
    """Each burst has its payload, its Es/N0 in dB, its offset in bit rates, and its first bit."""
    samples = white_noise(rng, bits * SPS)
    for payload, snr_db, offset, start in bursts:
        burst = Radio.cheap(rng, BIT_RATE, offset * BIT_RATE).send(
            gmsk.air_bytes(payload), SPS, rng
        )
        samples[start * SPS :][: len(burst)] += burst * np.sqrt(10 ** (snr_db / 10) / SPS)
    return samples


def clipped(samples, limit=32):
    return np.clip(samples.real, -limit, limit) + 1j * np.clip(samples.imag, -limit, limit)


def heard(samples):
    """The payloads in order of their bytes, and the failures."""
    receiver = GmskReceiver(BIT_RATE, SAMPLE_RATE)
    packets = receiver.receive(samples) + receiver.finish()
    return sorted(packet.payload for packet in packets), receiver.failures


def through_the_block(samples):
    receiver = fastpolar.gmsk_packet_rx(BIT_RATE, SAMPLE_RATE)
    graph = Listener(Player(samples.astype(np.complex64)), receiver)
    graph.run()
    return graph


def swap_notes(capfd):
    return "".join(capfd.readouterr()).count("I and Q are swapped")


IMAGES = {
    "real samples": lambda x: x.real + 0j,
    "a weak Q": lambda x: x.real + 0.2j * x.imag,
    "a weak I": lambda x: 0.1 * x.real + 1j * x.imag,
    "a spur of the oscillator": lambda x: x + at_offset(0.7 * x, 0.19),
    "a carrier that clips": lambda x: clipped(x + at_offset(np.full(len(x), 100), -0.077)),
}


@pytest.mark.parametrize("name", IMAGES)
def test_a_packet_and_its_true_repeat_each_come_once_with_their_frequency(rng, capfd, name):
    samples = air(rng, (FAR, 18, 2.3, 100), (FAR, 18, 2.3, 650), bits=1300)
    graph = through_the_block(IMAGES[name](samples))
    assert (graph.payloads, graph.receiver.failures(), swap_notes(capfd)) == ([FAR, FAR], 0, 0)
    offsets = [each["frequency_offset"] for each in graph.metadata]
    assert offsets == pytest.approx([2.3 * BIT_RATE] * 2, abs=100)


def test_nodes_that_overlap_in_real_samples_all_arrive(rng):
    bursts = (NEAR, 30, 1.5, 100), (FAR, 12, 4, 100), (FAR, 20, 6, 110)
    assert heard(air(rng, *bursts).real + 0j) == ([NEAR, FAR, FAR], 0)


@pytest.mark.parametrize(("near", "far"), [(1.8, -3.2), (-2.2, -4.5), (2.5, 0.6)])
def test_a_near_node_that_clips_the_radio_repeats_no_packet(rng, capfd, near, far):
    graph = through_the_block(clipped(air(rng, (NEAR, 56, near, 100), (FAR, 44, far, 300))))
    assert (sorted(graph.payloads), graph.receiver.failures()) == ([NEAR, FAR], 0)
    assert swap_notes(capfd) == 0


@pytest.mark.parametrize("fault", [lambda x: x, clipped, lambda x: x.real + 0.6j * x.imag])
def test_a_true_swap_gives_the_packets_and_one_note(rng, capfd, fault):
    samples = air(rng, (FAR, 50, -3.1, 100), (FAR, 8, 1.2, 700), bits=1300)
    graph = through_the_block(fault(samples.imag + 1j * samples.real))
    assert (graph.payloads, graph.receiver.failures(), swap_notes(capfd)) == ([FAR, FAR], 0, 1)


def cut_short(rng, snr_db, offset, start):
    """A long burst whose node stops after a third of it."""
    samples = air(rng, (bytes(112), snr_db + 60, offset, start), bits=2600)[: 1500 * SPS] / 1000
    samples[(start + 600) * SPS :] = 0
    return samples


@pytest.mark.parametrize("start", [100, 250])
def test_a_failure_is_counted_while_a_stronger_node_sends(rng, start):
    samples = air(rng, (NEAR, 30, -3, 100)) + cut_short(rng, 8, 3, start)
    assert heard(samples) == ([NEAR], 1)


def test_a_burst_that_a_later_one_drowns_is_counted(rng):
    assert heard(air(rng, (FAR, 10, 2, 100), (NEAR, 30, 2, 200))) == ([NEAR], 1)


@pytest.mark.parametrize("name", IMAGES)
def test_a_failure_and_its_images_count_as_one(rng, name):
    assert heard(IMAGES[name](air(rng) + cut_short(rng, 25, 2.3, 100))) == ([], 1)


@pytest.mark.parametrize("first_bit", [110, 200, 280, 400])
def test_a_burst_that_an_overflow_hits_counts_as_one(rng, first_bit):
    samples = air(rng, (NEAR, 20, 1, 100))
    payloads, failures = heard(np.delete(samples, slice(first_bit * SPS, (first_bit + 90) * SPS)))
    assert len(payloads) + failures == 1


def test_most_bursts_that_are_a_little_too_weak_are_counted(rng):
    bursts = [(rng.bytes(20), -3.3, rng.uniform(-5, 5), 700 * i) for i in range(60)]
    payloads, failures = heard(air(rng, *bursts, bits=42_000))
    assert 45 <= len(payloads) + failures <= 60


def test_another_systems_gmsk_is_seldom_counted(rng):
    """It lasts as long as a hundred bursts."""
    other = Radio(offset=-2).send(rng.bytes(6800), SPS, rng)
    assert heard(3 * other + white_noise(rng, len(other)))[1] <= 2


def psk_air(rng, modulation, spoilt=slice(0)):
    """Six bursts, of which the `spoilt` symbols are missing."""
    bursts = []
    for number in range(6):
        burst = Transmitter(CODE, modulation).burst(bytes([number]) * 40)
        burst.reshape(-1, 4)[spoilt] = 0
        bursts.append(np.pad(at_offset(burst, 0.17 + number / 100), 1000))
    samples = np.concatenate(bursts)
    return samples + 0.05 * white_noise(rng, len(samples))


def psk_heard(samples, modulation):
    graph = receive(samples.astype(np.complex64), CODE, modulation, max_offset=0.3)
    return len(graph.payloads), graph.receiver.failures()


@pytest.mark.parametrize("name", ["real samples", "a weak Q", "a weak I"])
def test_a_psk_packet_comes_once_and_its_image_is_no_swap(rng, capfd, name):
    assert psk_heard(IMAGES[name](psk_air(rng, "qpsk")), "qpsk") == (6, 0)
    assert swap_notes(capfd) == 0


@pytest.mark.parametrize("spoilt", [slice(140, 270), slice(300, None)], ids=["header", "body"])
@pytest.mark.parametrize("fault", [lambda x: x, IMAGES["real samples"]], ids=["complex", "real"])
def test_a_psk_burst_that_fails_counts_as_one(rng, fault, spoilt):
    assert psk_heard(fault(psk_air(rng, "bpsk", spoilt)), "bpsk") == (0, 6)
