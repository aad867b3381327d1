# SPDX-License-Identifier: GPL-3.0-or-later
"""A small seeded version of the manual's table, and other air of the same kinds."""

import numpy as np
import pmt
import pytest
import radio_air as air
from gnuradio import blocks, channels, fastpolar
from gnuradio.filter import mmse_resampler_cc
from radio_link import CODE, Listener, Player, lost, receive, snr_of
from scipy.signal import resample_poly

from fastpolar import PolarCode
from fastpolar.modem import Receiver, Transmitter
from fastpolar.modem.channel import Offsets, noise

both_modulations = pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])


@pytest.fixture
def rng():
    return np.random.default_rng(13)


@both_modulations
@pytest.mark.parametrize("name", air.AIRS)
def test_a_row_of_the_table_loses_at_most_three_in_a_hundred(name, modulation):
    assert air.lost(air.AIRS[name], modulation, 100) <= 3


@both_modulations
@pytest.mark.parametrize(
    "channel",
    [
        air.Air(8, (air.echo(1, 8),)),
        air.Air(8, (air.echo(2, 7.5),)),
        air.Air(10, (air.echo(0.9, 1),)),
        air.Air(26, (air.some_echoes, air.fading(1e-3))),
        air.Air(28, (air.moving_echo(0.7, 3, 5e-4),)),
    ],
    ids=["as strong", "stronger and later", "one symbol", "fading too", "each path fading"],
)
def test_long_packets_survive_echoes(channel, modulation):
    assert air.lost(channel, modulation, 20, size=600) <= 1


@both_modulations
@pytest.mark.parametrize("kind", ["echoes", "fading", "selective fading"])
def test_through_gnu_radios_own_echoes_and_fading(rng, modulation, kind):
    sent = [rng.bytes(60) for _ in range(60)]
    sender = Transmitter(CODE, modulation)
    samples = np.concatenate([np.pad(sender.burst(each), (0, 200)) for each in sent])
    taps = np.zeros(30, complex)
    taps[[0, 9, 29]] = 0.7, 0.5j, -0.5
    deviation = 10 ** (-snr_of(9 if kind == "echoes" else 24, CODE, modulation) / 20)
    chain = [channels.channel_model(deviation, 0.002, 1.0001, taps if kind == "echoes" else [1], 7)]
    if kind == "fading":
        chain.insert(0, channels.fading_model(8, 1e-3 / 4, False, 0, 3))
    elif kind == "selective fading":
        paths = [0, 7.5, 18], [0.8, 0.5, 0.3]
        chain.insert(0, channels.selective_fading_model(8, 5e-4 / 4, False, 0, 3, *paths, 32))
    graph = Listener(Player(samples), *chain, fastpolar.packet_rx(CODE, modulation))
    graph.run()
    assert lost(sent, graph.payloads) <= 1


def test_a_code_without_a_crc_is_equalised_too(rng):
    code = PolarCode(256, 128, None)
    sent = [rng.bytes(40) for _ in range(20)]
    bursts = [air.echo(0.9, 3)(Transmitter(code, "qpsk").burst(each), rng) for each in sent]
    samples = np.concatenate(bursts)
    assert receive(samples + noise(rng, len(samples), 15, 4), code, "qpsk").payloads == sent


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("step", [97, 1 << 30])
def test_impulses_are_blanked_in_pieces_of_any_size(rng, width, step):
    sent = [rng.bytes(60) for _ in range(10)]
    samples = np.concatenate([Transmitter(CODE).burst(each) for each in sent])
    samples += noise(rng, len(samples), snr_of(3.5), 4)
    hits = np.convolve(rng.random(len(samples)) < 4e-3, np.ones(width), "same")
    assert receive((samples + 500 * hits).astype(np.complex64), step=step).payloads == sent


@pytest.mark.parametrize(
    ("up", "down"), [(41, 80), (5, 8), (128, 125), (10001, 10000), (12, 5), (2003, 20)]
)
def test_any_sample_rate_keeps_the_metadata_true_and_needs_no_more_input(up, down):
    sps = 4 * up / down
    burst = Offsets(frequency=0.1 / 4).apply(Transmitter(CODE).burst(b"any rate"))
    samples = resample_poly(np.pad(burst, (4000, 0)), up, down)
    (packet,) = Receiver(CODE, "bpsk", sps, max_offset=0.12 / sps).receive(samples)
    assert packet.payload == b"any rate"
    assert packet.sample_offset == pytest.approx(1000 * sps, abs=1 + sps / 20)
    assert packet.frequency_offset == pytest.approx(0.1 / sps, rel=1e-3)
    assert packet.snr_db > 25


@both_modulations
def test_after_gnu_radios_own_resampler(rng, modulation):
    sent = [rng.bytes(size) for size in (1, 60, 1500)]
    samples = np.concatenate([Transmitter(CODE, modulation).burst(each) for each in sent])
    samples = np.pad(samples, 100) + noise(rng, len(samples) + 200, snr_of(4, CODE, modulation), 4)
    receiver = fastpolar.packet_rx(CODE, modulation, 4 * np.pi / 2)
    graph = Listener(Player(samples), mmse_resampler_cc(0, 2 / np.pi), receiver)
    graph.run()
    assert graph.payloads == sent


@both_modulations
@pytest.mark.parametrize("size", [60, 250])
def test_a_packet_that_fails_twice_is_decoded_from_both(modulation, size):
    weak = air.Air(0)
    assert air.lost(weak, modulation, 40, 1, size) >= 38
    assert air.lost(weak, modulation, 40, 2, size) <= 3


def weakened(payloads, rng, ebn0_db):
    samples = np.concatenate([Transmitter(CODE, "qpsk").burst(each) for each in payloads])
    return samples + noise(rng, len(samples), ebn0_db, 4)


def test_other_packets_may_come_between_the_copies_and_three_may_be_needed(rng):
    sent = [rng.bytes(60) for _ in range(30)]
    assert len(receive(weakened(sent * 2, rng, -0.3), CODE, "qpsk").payloads) >= 28
    assert len(receive(weakened(sent * 2, rng, -2.5), CODE, "qpsk").payloads) <= 10
    assert len(receive(weakened(sent * 3, rng, -2.5), CODE, "qpsk").payloads) >= 18


def test_a_packet_that_is_nearly_the_same_is_not_taken_for_a_repeat(rng):
    sent = [bytes([0, 1, 0, number]) for number in range(200)]
    receiver = Receiver(CODE, "qpsk")
    for payload in sent:
        heard = receiver.receive(weakened([payload], rng, 0.7))
        assert [packet.payload for packet in heard] in ([], [payload])
    assert receiver.failures > 50


def strong_bursts(rng, *placed):
    """Each has its payload, its offset in symbol rates, and its first symbol."""
    samples = noise(rng, 8000, 30, 4)
    for payload, offset, start in placed:
        burst = Offsets(frequency=offset / 4).apply(Transmitter(CODE).burst(payload))
        samples[4 * start : 4 * start + len(burst)] += burst
    return samples


def test_two_nodes_in_separate_bands_are_both_heard(rng):
    samples = strong_bursts(rng, (b"low", -0.8, 0), (b"high", 0.9, 20))
    packets = Receiver(CODE, max_offset=0.3).receive(samples)
    assert sorted(packet.payload for packet in packets) == [b"high", b"low"]


@pytest.mark.parametrize("offset", [-0.7, 0.3, 0.8])
def test_neither_the_image_nor_the_edge_of_a_strong_burst_is_taken_for_another(rng, offset):
    samples = strong_bursts(rng, (b"once", offset, 10))
    receiver = Receiver(CODE, max_offset=0.45)
    (packet,) = receiver.receive(samples + 0.1 * samples.conj())
    assert (packet.frequency_offset, receiver.failures) == (pytest.approx(offset / 4, abs=1e-4), 0)


def test_a_burst_outside_the_search_is_not_heard_at_a_wrong_offset(rng):
    assert Receiver(CODE, max_offset=0.1).receive(strong_bursts(rng, (b"far", -0.73, 10))) == []


def test_no_packet_comes_out_of_carriers_and_impulses(rng):
    samples = air.impulses(air.THREE_CARRIERS(noise(rng, 4 * 10**6, 0, 4), rng), rng)
    assert Receiver(CODE, max_offset=0.1).receive(samples) == []


def test_the_symbols_port_gives_the_constellation(rng):
    burst = 3 * Offsets.random(rng, 4).apply(Transmitter(CODE, "qpsk").burst(b"look"))
    graph = Listener(Player(burst.astype(np.complex64)), fastpolar.packet_rx(CODE, "qpsk"))
    display = blocks.message_debug()
    graph.msg_connect(graph.receiver, "symbols", display, "store")
    graph.run()
    symbols = np.array(pmt.c32vector_elements(pmt.cdr(display.get_message(0))))
    assert len(symbols) == 543
    assert np.median(np.abs(np.abs(symbols.view(float)) - np.sqrt(0.5))) < 0.1
