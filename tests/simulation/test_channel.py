# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib
import math

import numpy as np
import pytest

import fastpolar
from fastpolar.simulation import Channel, Uncoded
from fastpolar.simulation.bounds import capacity_and_dispersion, gaussian_tail, normal_approximation
from fastpolar.simulation.channel import ebn0_values

CHANNELS = [
    Channel(kind, m, seed=7) for kind in ("awgn", "rayleigh", "bsc") for m in ("bpsk", "qpsk")
]


def noise(frames, n, first_frame=0, seed=1):
    """At Eb/N0 = 1/8 an LLR has mean 1/2 and deviation 1."""
    zeros = np.zeros((frames, n), np.uint8)
    return Channel(seed=seed).send(zeros, 10 * math.log10(1 / 8), 1, first_frame) + np.float32(0.5)


@pytest.mark.parametrize("isa", fastpolar.available_isas())
def test_the_random_numbers_are_those_of_results_format_1(isa):
    digest = hashlib.sha256()
    for channel in CHANNELS:
        for n in (1, 63, 1001):
            digest.update(channel.send(np.arange(300 * n).reshape(-1, n) % 3 == 0, 1, 0.5, isa=isa))
    assert digest.hexdigest()[:16] == "f893c31bcdfb94f1"


def test_noise_follows_from_the_seed_and_the_frame_alone():
    frames = noise(40, 100, first_frame=2**40)
    assert np.array_equal(frames[33:], noise(7, 100, first_frame=2**40 + 33))
    others = [noise(40, 100), noise(40, 100, 2**40, seed=2), noise(40, 100, 2**40 + 40)]
    assert all(np.mean(np.isin(other, frames)) < 0.01 for other in others)


def test_noise_is_normal_in_the_body():
    values = noise(2000, 2048).ravel()
    edges = np.linspace(-4, 4, 161)
    expected = -np.diff([gaussian_tail(edge) for edge in edges]) * values.size
    chi_square = ((np.histogram(values, 160, (-4, 4))[0] - expected) ** 2 / expected).sum()
    assert abs(chi_square - 160) < 4 * math.sqrt(2 * 160)


def test_noise_is_normal_far_out():
    # Everything beyond 4.71 comes from the generator's path for the tail.
    batches = (noise(128, 2048, 128 * i).ravel() for i in range(800))
    far = np.concatenate([values[np.abs(values) > 4] for values in batches])
    for edge in (4, 4.5, 4.75, 5, 5.25, 5.5):
        expected = 800 * 128 * 2048 * gaussian_tail(edge)
        for side in (far, -far):
            assert abs((side > edge).sum() - expected) < 4 * math.sqrt(expected)


@pytest.mark.parametrize("power", [1, 2])
def test_no_two_values_of_neighbouring_frames_are_correlated(power):
    pairs = noise(40_000, 64).reshape(20_000, 128) ** power
    correlation = np.corrcoef(pairs.T) - np.eye(128)
    assert np.abs(correlation).max() < 5.5 / math.sqrt(20_000)


@pytest.mark.parametrize("channel", CHANNELS, ids=str)
def test_uncoded_bits_agree_with_theory(channel):
    settings = {"channel": channel.kind, "modulation": channel.modulation}
    for point in fastpolar.simulate(Uncoded(999), [0, 5, 8.5], errors=1000, **settings):
        snr = 10 ** (point.ebn0_db / 10)
        theory = gaussian_tail(math.sqrt(2 * snr))
        if channel.kind == "rayleigh":
            theory = (1 - math.sqrt(snr / (1 + snr))) / 2
        assert point.ber == pytest.approx(theory, rel=4.5 / math.sqrt(point.bit_errors))


@pytest.mark.parametrize("channel", CHANNELS, ids=str)
def test_llrs_are_true_ones_and_carry_the_capacity_that_the_bound_assumes(channel):
    llr = channel.send(np.ones((20_000, 100)), 2, 0.5).astype(float)
    information = 1 - np.logaddexp(0, -llr) / math.log(2)
    capacity, dispersion = capacity_and_dispersion(channel, 0.5 * 10**0.2)
    assert information.mean() == pytest.approx(capacity, abs=0.003)
    assert information.sum(axis=1).var() / 100 == pytest.approx(dispersion, rel=0.04)


@pytest.mark.parametrize(("modulation", "shared"), [("bpsk", 0), ("qpsk", 1)])
def test_the_bits_of_a_symbol_fade_together(modulation, shared):
    llr = Channel("rayleigh", modulation).send(np.ones((5000, 4)), 40, 1)
    assert np.corrcoef(llr.T)[[0, 1, 2], [1, 2, 3]] == pytest.approx([shared, 0, shared], abs=0.05)


@pytest.mark.parametrize(("modulation", "bits"), [("bpsk", 1), ("qpsk", 2), ("16qam-direct", 4)])
def test_the_symbols_of_a_block_fade_together(modulation, bits):
    llr = Channel("block", modulation, blocks=3).send(np.ones((5000, 7 * bits)), 50, 1)
    block_of_bit = np.repeat([0, 0, 0, 1, 1, 2, 2], bits)
    assert np.corrcoef(llr.T) == pytest.approx(
        1.0 * (block_of_bit[:, None] == block_of_bit), abs=0.05
    )


def test_uncoded_bits_in_block_fading_agree_with_theory():
    [point] = fastpolar.simulate(Uncoded(64), 10, channel="block", blocks=8, errors=20_000)
    assert point.channel == "block-8"
    assert point.ber == pytest.approx((1 - math.sqrt(10 / 11)) / 2, rel=0.03)


@pytest.mark.parametrize(
    ("kind", "blocks", "cause"),
    [
        ("block", 0, "blocks is 0"),
        ("block", 2.5, "blocks is 2.5"),
        ("awgn", 4, "needs the channel"),
        ("block-8", 4, "but the channel is 'block-8'"),
    ],
)
def test_a_bad_number_of_blocks_is_named(kind, blocks, cause):
    with pytest.raises(ValueError, match=cause):
        Channel(kind, blocks=blocks)


def test_the_bound_of_long_codes_meets_shannons_limit_for_bpsk():
    assert normal_approximation(10**9, 5 * 10**8, 0.184, Channel()) > 0.99
    assert normal_approximation(10**9, 5 * 10**8, 0.190, Channel()) < 0.01


@pytest.mark.parametrize(
    ("given", "values"),
    [
        (2, (2,)),
        (np.arange(0.1, 0.35, 0.1), (0.1, 0.2, 0.3)),
        ("0.1:0.3:0.1", (0.1, 0.2, 0.3)),
        ("-1, 2:3:0.4 2", (-1, 2, 2.4, 2.8)),
        ("3:2:-1", (3, 2)),
    ],
)
def test_ebn0_is_a_value_a_list_or_a_range(given, values):
    assert ebn0_values(given) == values


@pytest.mark.parametrize(
    "given", ["", [], "1:2", "1:2:0", "2:1:1", "0:1:1e-9", "x", "nan", "0:inf:1", 1e9, [None]]
)
def test_bad_ebn0_is_refused(given):
    with pytest.raises(ValueError, match="ebn0"):
        ebn0_values(given)
