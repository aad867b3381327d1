# SPDX-License-Identifier: GPL-3.0-or-later
"""A DCI whose RNTI is unknown. The frames come from the codes that the standard's vectors check."""

import numpy as np
import pytest
from checked_digests import NR_CODEWORDS
from code_strategies import random_bits

from fastpolar import Decoder, Encoder, PolarCode, available_isas

RNTIS = [0xFFFF, 1, 0x4601, 0xFFFE, 0x8000, 0]
SIZES = sorted({(n, k) for n, k, link, _ in NR_CODEWORDS if link == "downlink" and n > k + 40})


def frames(n, k, esn0_db, count=20):
    bits = random_bits(0, len(RNTIS), count, k)
    codes = (PolarCode.nr(n, k, "downlink", rnti) for rnti in RNTIS)
    words = np.array([Encoder(code).encode(own) for code, own in zip(codes, bits, strict=True)])
    sigma = (2 * 10 ** (esn0_db / 10)) ** -0.5
    return bits, 2.0 * words - 1 + np.random.default_rng(0).normal(0, sigma, words.shape)


@pytest.mark.parametrize(("n", "k"), [*SIZES, (108, 5)])
def test_any_rnti_is_found(n, k):
    bits, soft = frames(n, k, 6)
    result = Decoder(PolarCode.nr(n, k, "downlink", "any")).decode(1e-3 * soft)
    assert result.crc_ok.all()
    assert np.array_equal(result.bits, bits)
    assert (result.rnti.T == RNTIS).all()


def test_a_list_takes_only_its_own_and_the_encoder_sends_the_lowest():
    bits, soft = frames(216, 40, 2)
    code = PolarCode.nr(216, 40, "downlink", np.array([0xFFFF, 0x4601, 7777]))
    result = Decoder(code).decode(soft)
    assert (np.isin(RNTIS, [0xFFFF, 0x4601]) == result.crc_ok.T).all()
    assert (result.rnti.T == [0xFFFF, 0, 0x4601, 0, 0, 0]).all()
    lowest = PolarCode.nr(216, 40, "downlink", 7777)
    assert np.array_equal(Encoder(code).encode(bits), Encoder(lowest).encode(bits))
    assert Decoder(lowest).decode(soft).rnti is None


@pytest.mark.parametrize(
    ("n", "k", "options"),
    [
        (108, 40, {}),
        (108, 78, {"list_size": 32}),
        (216, 12, {"list_size": 128, "adaptive": False}),
        (864, 60, {"precision": "float32"}),
    ],
)
@pytest.mark.parametrize(
    "shape", [np.positive, np.sign, np.sinh], ids=["soft", "hard", "impulsive"]
)
def test_under_one_frame_of_noise_in_a_thousand_passes(n, k, options, shape):
    noise = shape(2 * np.random.default_rng(1).standard_normal((10_000, n), np.float32))
    decoder = Decoder(PolarCode.nr(n, k, "downlink", "any"), threads=2, **options)
    assert decoder.decode(noise).crc_ok.sum() < 10


def test_silence_and_a_stuck_demodulator_do_not_pass():
    stuck = np.outer([0, 1, -1, np.nan, np.inf], np.ones(108))
    assert not Decoder(PolarCode.nr(108, 40, "downlink", "any")).decode(stuck).crc_ok.any()


def test_it_needs_under_a_decibel_more_than_a_known_rnti_on_every_instruction_set():
    bits, soft = frames(216, 40, -4, 500)
    known = Decoder(PolarCode.nr(216, 40, "downlink", RNTIS[0])).decode(soft[0])
    bits, soft = frames(216, 40, -3, 500)
    code = PolarCode.nr(216, 40, "downlink", "any")
    blind, *others = (Decoder(code, isa=isa).decode(soft[0]) for isa in available_isas())
    is_right = (blind.rnti == RNTIS[0]) & (blind.bits == bits[0]).all(axis=1)
    assert known.crc_ok.sum() <= is_right.sum()
    assert all(np.array_equal(blind.rnti, other.rnti) for other in others)


def test_either_sign_is_refused():
    with pytest.raises(ValueError, match="another RNTI"):
        Decoder(PolarCode.nr(108, 40, "downlink", "any"), positive="auto")


@pytest.mark.parametrize(
    ("k", "spare", "rnti"), [(40, 28, "any"), (100, 28, "any"), (40, 24, range(0x4000, 0x5000))]
)
def test_clean_frames_of_the_least_size_pass(k, spare, rnti):
    bits = random_bits(0, 50, k)
    words = Encoder(PolarCode.nr(k + spare, k, "downlink", 0x4601)).encode(bits)
    decoder = Decoder(PolarCode.nr(k + spare, k, "downlink", rnti))
    result = decoder.decode(np.random.default_rng(0).normal(2.0 * words - 1, 0.15))
    assert (result.rnti == 0x4601).all()
    assert np.array_equal(result.bits, bits)
    noise = np.random.default_rng(1).standard_normal((20_000, k + spare), np.float32)
    assert decoder.decode(noise).crc_ok.sum() < 15


@pytest.mark.parametrize("sigma", [0, 0.3])
@pytest.mark.parametrize(("n", "k", "list_size"), [(108, 40, 8), (216, 40, 256), (432, 60, 32)])
def test_a_clean_frame_of_a_neighbouring_size_seldom_passes(n, k, list_size, sigma):
    # One in 256 frames is a valid DCI of a larger size too, which no test can tell apart.
    words = Encoder(PolarCode.nr(n, k, "downlink", 0x4601)).encode(random_bits(0, 600, k))
    soft = np.random.default_rng(0).normal(2.0 * words - 1, sigma)
    others = (PolarCode.nr(n, k + more, "downlink", "any") for more in (-4, -1, 1, 4))
    assert np.mean([Decoder(code, list_size).decode(soft).crc_ok for code in others]) < 0.008
