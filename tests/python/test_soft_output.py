# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft output, against sums over every codeword and against the errors that happen."""

import itertools

import numpy as np
import pytest
from decoder_tools import same
from scipy.special import logsumexp
from soft_calibration import risks_and_errors, true_llrs

from fastpolar import Decoder, Encoder, PolarCode, simulate

SMALL_CODES = {
    "plain": lambda: PolarCode(16, 8, None),
    "crc": lambda: PolarCode(32, 5, 4),
    "shortened": lambda: PolarCode(13, 7, None, systematic=False),
    "punctured": lambda: PolarCode(27, 4, 3, rate_matching="puncture"),
    "repeated": lambda: PolarCode(20, 6, None, rate_matching="repeat", bit_reversed=True),
    "frozen values": lambda: PolarCode(16, 6, None, frozen_values=[1, 0] * 5),
    "pac": lambda: PolarCode(32, 9, None, construction="pac"),
    "subcode": lambda: PolarCode(30, 9, None, construction="subcode"),
}


@pytest.mark.parametrize("name", SMALL_CODES)
@pytest.mark.parametrize("positive", [1, 0])
def test_a_list_of_every_codeword_gives_the_exact_posterior(name, positive):
    code, sign = SMALL_CODES[name](), 2 * positive - 1
    llr = true_llrs(code, 0, 30)[1]
    result = Decoder(code, 512, positive=positive).decode(sign * llr, soft=True)
    payloads = np.array(list(itertools.product((0, 1), repeat=code.k)))
    words = Encoder(code).encode(payloads)
    scores = llr.astype(float) @ words.T
    decided = result.bits @ (1 << np.arange(code.k)[::-1])
    exact = np.exp(scores[range(30), decided] - logsumexp(scores, axis=1))
    ones, zeros = (logsumexp(scores[..., None], axis=1, b=mask) for mask in (words, 1 - words))
    assert result.probability == pytest.approx(exact, rel=1e-6)
    assert sign * result.llr == pytest.approx(np.clip(ones - zeros, -200, 200), abs=1e-3)


@pytest.mark.parametrize(
    ("n", "k", "crc", "construction", "list_size", "frames"),
    [
        (128, 64, None, "pac", 32, 25_000),
        (64, 42, None, "ga", 8, 15_000),
        (100, 60, "crc6", "ga", 8, 40_000),
        (128, 64, None, "subcode", 4, 40_000),
    ],
)
def test_it_is_calibrated(n, k, crc, construction, list_size, frames):
    code = PolarCode(n, k, crc, construction=construction)
    risks, is_wrong = risks_and_errors(Decoder(code, list_size, threads=2), 1.5, frames)
    for low, high in itertools.pairwise([1e-3, 0.05, 0.3, 1.01]):
        inside = (risks >= low) & (risks < high)
        assert risks[inside].sum() > 25
        assert 1 / 1.5 < is_wrong[inside].sum() / risks[inside].sum() < 1.5


@pytest.mark.parametrize(
    "code",
    [PolarCode(256, 100), PolarCode.nr(1089, 361), PolarCode.nr(216, 40, "downlink", "any")],
    ids=["plain", "segments", "blind"],
)
def test_it_changes_no_bit_and_its_llrs_beat_the_channels(code):
    bits, llr = true_llrs(code, 3, 40)
    plain, soft = (
        Decoder(code).decode(llr.reshape(4, 10, -1), soft=each) for each in (False, True)
    )
    assert same(plain, soft)
    assert plain.probability is plain.llr is None
    assert (soft.probability.shape, soft.llr.shape) == ((4, 10), (4, 10, code.n))
    words = Encoder(code).encode(bits).ravel()
    assert ((soft.llr.ravel() > 0) != words).sum() < ((llr.ravel() > 0) != words).sum() / 5
    assert np.median(soft.probability) > 0.99


def test_either_sign_gives_llrs_in_the_sign_of_the_input():
    code = PolarCode(128, 50)
    llr = true_llrs(code, 5, 10)[1]
    upright, inverted = Decoder(code, positive="auto").decode([llr, -llr], soft=True).llr
    assert np.array_equal(upright, -inverted)
    assert np.array_equal(upright, Decoder(code).decode(llr, soft=True).llr)


def test_odd_values_give_finite_results():
    code = PolarCode(64, 10, None)
    signs = 2.0 * Encoder(code).encode(np.ones(10)) - 1
    garbage = np.random.default_rng(0).choice([np.inf, -np.inf, np.nan, 1e300], 64)
    result = Decoder(code).decode([signs * np.inf, 0 * signs, np.nan * signs, garbage], soft=True)
    assert result.probability[:3] == pytest.approx([1, 2**-10, 2**-10])
    assert 0 <= result.probability[3] <= 1
    assert np.isfinite(result.llr).all()


def test_max_risk_lets_a_code_without_a_crc_reject_frames():
    code = PolarCode(128, 64, None, construction="subcode")
    llr = true_llrs(code, 1, 500)[1]
    probability = Decoder(code).decode(llr, soft=True).probability
    assert np.array_equal(Decoder(code, max_risk=0.01).decode(llr).crc_ok, probability >= 0.99)
    [point] = simulate(code, 1, errors=300, max_risk=0.01)
    assert point.undetected_errors <= 10
    assert "max_risk=0.01" in point.decoder


@pytest.mark.parametrize("risk", [0, 1.5, float("nan"), "low"])
def test_a_bad_risk_is_named(risk):
    with pytest.raises(ValueError, match="max_risk is"):
        Decoder(PolarCode(64, 10), max_risk=risk)


@pytest.mark.parametrize("scale", [3, 30, 1e4])
@pytest.mark.parametrize(
    ("code", "ebn0"),
    [(PolarCode(1024, 512), 1.4), (PolarCode(128, 64, None, construction="subcode"), 2)],
    ids=["long", "short"],
)
def test_llrs_that_are_too_large_do_not_discredit_right_frames(code, ebn0, scale):
    bits, llr = true_llrs(code, ebn0, 150)
    true, scaled = (Decoder(code).decode(each, soft=True) for each in (llr, scale * llr))
    is_right = (scaled.bits == bits).all(axis=1)
    is_sure = is_right & (true.probability > 0.99)
    assert is_sure.sum() > 80
    assert (scaled.probability[is_sure] > 0.9).all()
    assert np.array_equal(scaled.llr[is_sure] > 0, Encoder(code).encode(bits[is_sure]))
    assert np.median(scaled.probability[~is_right]) < 0.5
