# SPDX-License-Identifier: GPL-3.0-or-later
"""The default arithmetic makes the errors of float32, however the magnitudes are spread."""

import numpy as np
import pytest
from decoder_tools import same
from fading import LINKS, Trial, rician
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpolar import Decoder, Encoder, PolarCode, available_isas, simulate

FADING = [name for name in LINKS if name != "Steady noise"]


def as_bytes(soft):
    """As a demodulator would give them that scales each frame to fill a byte."""
    return np.rint(soft * (127 / np.abs(soft).max(axis=1, keepdims=True))).astype(np.int8)


def assert_no_worse(ours, exact, share):
    """Both saw the same noise, so only the frames on which they differ add to the chance."""
    chance = 2.5 * np.sqrt((ours != exact).sum())
    assert ours.sum() <= (1 + share) * exact.sum() + chance


@pytest.mark.parametrize("name", FADING)
@pytest.mark.parametrize(
    ("n", "k", "crc", "list_size"),
    [(512, 490, None, 1), (512, 420, "crc32", 8), (256, 128, "crc8", 4), (200, 18, None, 2)],
)
def test_it_makes_the_errors_of_float32(name, n, k, crc, list_size):
    code = PolarCode(n, k, crc)
    default, floats = Decoder(code, list_size), Decoder(code, list_size, precision="float32")
    trial = Trial(code, LINKS[name], 2000)
    ecn0_db = trial.ecn0_for(floats, 0.15)
    noisy = trial.llrs(ecn0_db)
    assert trial.is_wrong(floats, noisy).sum() > 50
    for soft in (noisy, as_bytes(noisy), trial.llrs(ecn0_db + 10)):
        assert_no_worse(trial.is_wrong(default, soft), trial.is_wrong(floats, soft), 0.03)


@pytest.mark.parametrize(
    ("k", "modulation", "ebn0"), [(980, "bpsk", 40), (980, "bpsk", 100), (900, "256qam", 24)]
)
def test_the_simulator_shows_no_floor(k, modulation, ebn0):
    options = {"channel": "rayleigh", "modulation": modulation, "max_frames": 6000}
    [point] = simulate(PolarCode(1024, k), ebn0, **options)
    assert (point.frames, point.frame_errors) == (6000, 0)


SPREADS = {
    "uniform": lambda rng, shape: 1 - rng.random(shape),
    "like noise": lambda rng, shape: np.abs(rng.standard_normal(shape)),
    "like a signal in noise": lambda rng, shape: np.abs(rng.normal(2, 1, shape)),
    "exponential": lambda rng, shape: rng.standard_exponential(shape),
    "sixty decades": lambda rng, shape: 10 ** rng.uniform(-30, 30, shape),
    "a few tiny": lambda rng, shape: np.where(rng.random(shape) < 0.05, 1e-30, 1e30),
    "most tiny": lambda rng, shape: np.where(rng.random(shape) < 0.9, 1e-6, 1),
    "one weak run": lambda rng, shape: np.where(
        np.arange(shape[1]) * 16 // shape[1] == rng.integers(0, 16, (shape[0], 1)), 1e-4, 1
    ),
    "one weak carrier": lambda rng, shape: (
        np.abs(rng.normal(3, 1, shape))
        * np.where(np.arange(shape[1]) % 64 == rng.integers(0, 64, (shape[0], 1)), 1e-4, 1)
    ),
}


@settings(max_examples=400)
@given(
    spread=st.sampled_from(list(SPREADS)),
    n=st.sampled_from([8, 32, 50, 64, 128, 200, 256, 1000, 1024, 2048]),
    rate=st.sampled_from([0.05, 0.25, 0.5, 0.75, 0.9, 0.97, 1]),
    crc=st.sampled_from([None, 6, 16, 32]),
    list_size=st.sampled_from([1, 2, 8, 32]),
    precision=st.sampled_from(["int8", "int8", "float32"]),
    kind=st.sampled_from([np.float32, np.float64]),
    seed=st.integers(0, 1000),
)
def test_a_frame_with_no_wrong_sign_decodes(spread, n, rate, crc, list_size, precision, kind, seed):
    crc = crc if crc and crc < n * rate else None
    code = PolarCode(n, max(int(n * rate) - (crc or 0), 1), crc)
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, (40, code.k))
    soft = (2.0 * Encoder(code).encode(bits) - 1) * SPREADS[spread](rng, (40, n))
    result = Decoder(code, list_size, precision=precision).decode(soft.astype(kind))
    assert np.array_equal(result.bits, bits)
    assert result.crc_ok.all()


@pytest.mark.parametrize(("n", "k"), [(100, 93), (200, 170), (200, 186), (1024, 1000), (300, 260)])
@pytest.mark.parametrize("rate_matching", ["shorten", "puncture"])
def test_one_faded_carrier_hides_no_light_codeword(n, k, rate_matching):
    code = PolarCode(n, k, None, rate_matching=rate_matching)
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, (1000, k))
    soft = (2.0 * Encoder(code).encode(bits) - 1) * SPREADS["one weak carrier"](rng, (1000, n))
    assert np.array_equal(Decoder(code, 1).decode(soft).bits, bits)


@pytest.mark.parametrize(("n", "k"), [(512, 480), (1024, 980), (2048, 1950), (1024, 900)])
@pytest.mark.parametrize("run", [2, 4, 8])
@pytest.mark.parametrize(("crc", "list_size"), [(None, 1), (16, 8)])
def test_short_fades_hide_no_light_codeword(n, k, run, crc, list_size):
    code = PolarCode(n, k - (crc or 0), crc)
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, (2000, code.k), np.uint8)
    gains = np.repeat(rician(rng, (2000, n // run)), run, axis=1)
    soft = (2 * Encoder(code).encode(bits).astype(np.float32) - 1) * gains
    assert np.array_equal(Decoder(code, list_size).decode(soft).bits, bits)


def test_integers_still_clip_an_impulse_in_a_fade():
    code = PolarCode(1024, 200)
    trial = Trial(code, LINKS["Rayleigh, each bit"], 200)
    soft = trial.llrs(2)
    soft[:, 77] = np.inf
    assert trial.is_wrong(Decoder(code, precision="float32"), soft).sum() > 70
    assert trial.is_wrong(Decoder(code), soft).sum() < 5


@pytest.mark.parametrize("crc", [None, "crc32"])
def test_doubles_that_are_too_small_for_a_float_keep_their_signs(crc):
    code = PolarCode(256, 200, crc)
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, (20, code.k))
    soft = (2.0 * Encoder(code).encode(bits) - 1) * rng.choice([1e-300, 1, 1e300], (20, code.n))
    assert np.array_equal(Decoder(code).decode(soft).bits, bits)


@pytest.mark.parametrize("list_size", [1, 4, 8])
@pytest.mark.parametrize("crc", [None, "crc16", "crc32"])
def test_batches_types_and_instruction_sets_give_the_same_bits(crc, list_size):
    code = PolarCode(256, 200, crc)
    trials = [Trial(code, link, 8) for link in LINKS.values()]
    soft = as_bytes(np.vstack([trial.llrs(ecn0) for trial in trials for ecn0 in (3, 9, 15)]))
    soft = np.random.default_rng(0).permutation(soft)
    decoder = Decoder(code, list_size)
    together = decoder.decode(soft)
    assert np.array_equal(together.bits, [decoder.decode(frame).bits for frame in soft])
    assert same(together, decoder.decode(soft.astype(np.float32)))
    assert same(together, decoder.decode(soft.astype(np.float64)))
    for isa in available_isas():
        assert same(together, Decoder(code, list_size, isa=isa).decode(soft))


def test_a_blind_dci_keeps_its_rnti_in_a_fade():
    sent = PolarCode.nr(216, 60, "downlink", 0x4601)
    trial = Trial(sent, LINKS["Half the frame 20 dB weaker"], 50)
    result = Decoder(PolarCode.nr(216, 60, "downlink", "any")).decode(trial.llrs(30))
    assert (result.rnti == 0x4601).all()
