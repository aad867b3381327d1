# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receiver must survive on the air."""

import numpy as np
import pytest
from gnuradio import analog, blocks, channels, fastpolar, gr
from hypothesis import given, settings
from hypothesis import strategies as st
from radio_link import CODE, Listener, Player, lost, on_air, receive, snr_of

from fastpolar import PolarCode
from fastpolar.modem.channel import Offsets, noise

both_modulations = pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def losses(sent, rng, ebn0_db, code=CODE, modulation="bpsk", sps=4, impair=None):
    samples = np.concatenate(on_air(sent, rng, ebn0_db, code, modulation, sps, impair))
    return lost(sent, receive(samples, code, modulation, sps).payloads)


@both_modulations
@pytest.mark.parametrize(("size", "count", "ebn0_db"), [(120, 300, 3.3), (1500, 25, 4.0)])
def test_at_most_one_packet_in_a_hundred_is_lost(rng, modulation, size, count, ebn0_db):
    sent = [rng.bytes(size) for _ in range(count)]
    assert losses(sent, rng, ebn0_db, modulation=modulation) <= count // 100


@both_modulations
def test_the_receiver_is_within_half_a_decibel_of_the_decoder_alone(rng, modulation):
    frames = rng.integers(0, 2, (400, CODE.k))
    soft = 2.0 * fastpolar.Encoder(CODE).encode(frames) - 1
    soft += rng.normal(0, 10 ** (-1.5 / 20), soft.shape)
    ideal = np.sum(~fastpolar.Decoder(CODE).decode(soft).crc_ok.reshape(-1, 2).all(axis=1))
    sent = [rng.bytes(120) for _ in range(200)]
    assert losses(sent, rng, 2.0, modulation=modulation) < ideal


@both_modulations
@pytest.mark.parametrize(("frequency", "clock"), [(0.02, 1 - 50e-6), (-0.02, 1 + 50e-6)])
def test_through_gnu_radios_own_channel_model(rng, modulation, frequency, clock):
    sent = [rng.bytes(size) for size in [*range(1, 121, 4), 1500]]
    sender = fastpolar.packet_tx(CODE, modulation)
    samples = np.concatenate([np.pad(sender.burst(each), (201, 0)) for each in sent])
    deviation = 10 ** (-snr_of(3.3, CODE, modulation) / 20)
    channel = channels.channel_model(deviation, frequency / 4, clock, [1j], 7)
    graph = Listener(Player(samples), channel, fastpolar.packet_rx(CODE, modulation))
    graph.run()
    assert graph.payloads == sent


@both_modulations
@pytest.mark.parametrize("byte", [b"\0", b"\xff", b"\x55"])
def test_a_payload_of_one_repeated_byte_is_as_good_as_any(rng, modulation, byte):
    sent = [byte * size for size in (1, 60, 61, 120, 700)]
    assert losses(sent, rng, 3.3, modulation=modulation) == 0


def rotated(burst, radians):
    return burst * np.exp(1j * radians)


def with_echo(burst, samples, gain):
    return np.pad(burst, (0, samples)) + gain * np.pad(burst, (samples, 0))


IMPAIRMENTS = {
    "carrier at +4%": lambda x, _: Offsets(frequency=0.04 / 4).apply(x),
    "carrier at -4%": lambda x, _: Offsets(frequency=-0.04 / 4).apply(x),
    "clock at +300 ppm": lambda x, _: Offsets(clock=300e-6).apply(x),
    "clock at -300 ppm": lambda x, _: Offsets(clock=-300e-6).apply(x),
    "phase noise": lambda x, rng: rotated(x, np.cumsum(rng.normal(0, np.radians(0.5), len(x)))),
    "drift": lambda x, _: rotated(x, np.pi * 1e-6 * (np.arange(len(x)) / 4) ** 2),
    "fading": lambda x, _: x * (1.5 + 0.5 * np.cos(np.arange(len(x)) / 2000)),
    "echo": lambda x, _: with_echo(x, 3, 0.3j),
    "impulse": lambda x, _: x + 1e4 * (np.arange(len(x)) == 3000),
    "IQ imbalance": lambda x, _: x + 0.1 * x.conj(),
}


@both_modulations
@pytest.mark.parametrize("name", IMPAIRMENTS)
def test_packets_survive(rng, modulation, name):
    sent = [rng.bytes(size) for size in [120] * 10 + [1500] * 2]

    def impair(burst):
        return IMPAIRMENTS[name](burst, rng)

    assert losses(sent, rng, 4.5, modulation=modulation, impair=impair) == 0


def with_tones(samples, *tones, sps=4):
    """Each has its power over the signal's in dB, and its frequency in symbol rates."""
    time = np.arange(len(samples)) / sps
    added = sum(rotated(0.5 * 10 ** (db / 20), 2 * np.pi * rate * time + db) for db, rate in tones)
    return (samples + added).astype(np.complex64)


def steady_air(sent, rng, modulation, offsets, sps=4):
    """At one gain and 3.5 dB Eb/N0, from the very first sample. Offsets are in symbol rates."""
    sender = fastpolar.packet_tx(CODE, modulation, sps)
    samples = np.concatenate(
        [
            Offsets(rng.uniform(0, 7), offset / sps, rng.uniform(0, sps), 1e-4).apply(
                sender.burst(payload)
            )
            for payload, offset in zip(sent, offsets, strict=True)
        ]
    )
    return samples + noise(rng, len(samples), snr_of(3.5, CODE, modulation), sps)


TONES = {
    "a spur": [(10, 0.001)],
    "a spur that barely turns": [(10, 0.00003)],
    "a strong spur beside DC": [(40, -0.004), (30, 0)],
    "two that beat": [(30, 0), (30, 0.02)],
    "a carrier": [(20, 0.23)],
    "several carriers": [(20, -0.41), (15, 0.1), (10, 0.55), (5, 0)],
}


@both_modulations
@pytest.mark.parametrize("name", TONES)
def test_carriers_are_cancelled_from_the_first_packet_on(rng, modulation, name):
    sent = [rng.bytes(size) for size in [60] * 20 + [1500]]
    samples = steady_air(sent, rng, modulation, rng.uniform(-0.02, 0.02, len(sent)))
    assert receive(with_tones(samples, *TONES[name]), CODE, modulation).payloads == sent


@both_modulations
@pytest.mark.parametrize(("sps", "widest"), [(2, 0.3), (4, 0.45), (5, 1.8)])
def test_a_wide_search_finds_every_offset_and_reports_it(rng, modulation, sps, widest):
    offsets = np.linspace(-widest, widest, 61)
    sent = [rng.bytes(60) for _ in offsets]
    samples = with_tones(steady_air(sent, rng, modulation, offsets, sps), (10, 0.001), sps=sps)
    graph = receive(samples, CODE, modulation, sps, sample_rate=sps * 1e5, max_offset=widest * 1e5)
    assert (graph.payloads, graph.receiver.failures()) == (sent, 0)
    found = [each["frequency_offset"] for each in graph.metadata]
    assert found == pytest.approx(offsets * 1e5, abs=30)


@pytest.mark.parametrize("max_offset", [-0.1, 0.6, float("nan"), "wide"])
def test_a_search_that_cannot_be_is_refused(max_offset):
    with pytest.raises(ValueError, match=r"max_offset is .* from 0 to 0.5.*give the sample rate"):
        fastpolar.packet_rx(CODE, max_offset=max_offset)


CODES = {
    "tiny": (PolarCode(8, 1, None), 14),
    "no redundancy": (PolarCode(16, 16, None), 14),
    "short CRC": (PolarCode(32, 11, "crc6"), 11),
    "odd": (PolarCode(301, 77, "crc8"), 8),
    "no CRC": (PolarCode(256, 100, None), 7),
    "low rate": (PolarCode(1024, 128), 6.5),
    "paper": (PolarCode(2048, 1723, "crc32"), 6),
    "long": (PolarCode(32768, 16384), 3.3),
    "NR uplink": (PolarCode.nr(1201, 401), 6),
    "NR downlink": (PolarCode.nr(216, 40, "downlink", 7), 9),
}


@both_modulations
@pytest.mark.parametrize("name", CODES)
def test_any_code_works(rng, modulation, name):
    code, ebn0_db = CODES[name]
    sent = [rng.bytes(size) for size in (1, 2, 37, 300)]
    assert losses(sent, rng, ebn0_db, code, modulation) == 0


@settings(max_examples=40)
@given(
    payload=st.binary(min_size=1, max_size=200),
    n=st.integers(24, 700),
    rate=st.floats(0.1, 0.7),
    modulation=st.sampled_from(["bpsk", "qpsk"]),
    sps=st.sampled_from([2, 3, 4, 5, 8, 25]),
    exponent=st.integers(-12, 12),
)
def test_a_lone_clean_burst_is_received(payload, n, rate, modulation, sps, exponent):
    code = PolarCode(n, int(n * rate), "crc6")
    burst = fastpolar.packet_tx(code, modulation, sps).burst(payload)
    graph = receive(burst * np.float32(10.0**exponent), code, modulation, sps)
    assert graph.payloads == [payload]
    assert graph.metadata[0]["sample_offset"] == 0


@pytest.mark.parametrize("sps", [2, 3, 7])
def test_other_sample_rates_are_as_sensitive(rng, sps):
    assert losses([rng.bytes(60) for _ in range(40)], rng, 3.3, sps=sps) == 0


@both_modulations
def test_a_far_node_is_heard_right_after_a_near_one(rng, modulation):
    sent = [rng.bytes(20) for _ in range(40)]
    sender = fastpolar.packet_tx(CODE, modulation)
    bursts = [Offsets.random(rng, 4).apply(sender.burst(each)) for each in sent]
    samples = np.concatenate([burst * (1000, 1)[i % 2] for i, burst in enumerate(bursts)])
    samples += noise(rng, len(samples), snr_of(3.3, CODE, modulation), 4)
    assert receive(samples, CODE, modulation).payloads == sent


def test_the_stronger_of_two_colliding_bursts_is_received(rng):
    sender = fastpolar.packet_tx(CODE)
    samples = sender.burst(rng.bytes(500))
    strong = 3 * Offsets.random(rng, 4).apply(sender.burst(b"strong"))
    samples[5000 : 5000 + len(strong)] += strong
    assert b"strong" in receive(samples).payloads


@pytest.mark.parametrize("delay", [6, 9, 40, 400])
def test_an_echo_does_not_repeat_a_packet(delay):
    code = PolarCode(1024, 128)
    burst = fastpolar.packet_tx(code).burst(b"once")
    assert receive(with_echo(burst, delay, 0.9), code).payloads == [b"once"]


def test_a_packet_that_is_sent_twice_comes_out_twice():
    burst = fastpolar.packet_tx(CODE).burst(b"again")
    assert receive(np.tile(burst, 2)).payloads == [b"again"] * 2


@pytest.mark.parametrize("crc", [None, "crc6"])
def test_nothing_wrong_comes_out_even_if_frames_pass_wrongly(rng, crc):
    code = PolarCode(128, 64, crc)
    sent = [rng.bytes(12) for _ in range(300)]
    assert 30 < losses(sent, rng, 1.5, code) < 270


@pytest.mark.parametrize("max_offset", [None, 0.1])
def test_nothing_comes_out_of_noise(max_offset):
    source = analog.noise_source_c(analog.GR_GAUSSIAN, 1, 3)
    receiver = fastpolar.packet_rx(CODE, max_offset=max_offset)
    graph = Listener(source, blocks.head(gr.sizeof_gr_complex, 10**7), receiver)
    graph.run()
    assert (graph.payloads, graph.receiver.failures()) == ([], 0)


@both_modulations
@pytest.mark.parametrize("snr_db", [1, 10, 25])
def test_the_metadata_is_true(rng, modulation, snr_db):
    burst = fastpolar.packet_tx(CODE, modulation).burst(rng.bytes(300))
    samples = np.pad(Offsets(1, -0.004, 0.3).apply(burst), (1000, 0))
    samples += noise(rng, len(samples), snr_db + 3 * (modulation == "qpsk"), 4)
    (metadata,) = receive(samples * 1e-3, CODE, modulation, sample_rate=2e6).metadata
    assert metadata == {
        "snr_db": pytest.approx(snr_db + 3 * (modulation == "qpsk"), abs=0.5),
        "frequency_offset": pytest.approx(-8000, abs=20),
        "list_size": 1,
        "sample_offset": pytest.approx(1000, abs=1),
        "time": pytest.approx(500e-6, abs=1e-6),
    }
