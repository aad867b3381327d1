# SPDX-License-Identifier: GPL-3.0-or-later
"""QAM and the erasure channel, against theory and published curves."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.special import erfc

from fastpolar import PolarCode, available_isas, simulate
from fastpolar.codes.qam import QAM_BITS
from fastpolar.simulation import Channel, Uncoded, read_results
from fastpolar.simulation.bounds import capacity_and_dispersion

WORDS = np.random.default_rng(0).integers(0, 2, (300, 1001))


def gray_bit_error_rate(bits, ebn0_db):
    """From Cho and Yoon, "On the General BER Expression of One- and Two-Dimensional Amplitude
    Modulations"."""
    side, total = 1 << bits // 2, 0
    unit = np.sqrt(3 * bits * 10 ** (ebn0_db / 10) / (2 * (2**bits - 1)))
    for place in range(bits // 2):
        i = np.arange(side - side // (2 << place))
        share = (i << place) / side
        weights = (-1) ** np.floor(share) * ((1 << place) - np.floor(share + 0.5))
        total += weights @ erfc((2 * i + 1) * unit) / side
    return total / (bits // 2)


@pytest.mark.parametrize(("modulation", "ebn0"), [("16-QAM", 7), ("qam64", 11), ("256qam", 15)])
def test_uncoded_qam_has_the_error_rate_of_theory(modulation, ebn0):
    [point] = simulate(Uncoded(1200), ebn0, modulation=modulation, errors=2000)
    assert point.ber == pytest.approx(
        gray_bit_error_rate(QAM_BITS[point.modulation], ebn0), rel=0.02
    )


@pytest.mark.parametrize("modulation", QAM_BITS)
@pytest.mark.parametrize("kind", ["awgn", "rayleigh"])
def test_the_llrs_are_true_and_the_same_on_every_instruction_set(kind, modulation):
    channel = Channel(kind, modulation)
    llr, *others = (channel.send(WORDS, 6, 0.5, isa=isa) for isa in available_isas())
    assert all(np.array_equal(llr, other) for other in others)
    right = (llr * (2 * WORDS - 1)).astype(float)
    assert np.mean(right < 0) == pytest.approx(np.mean(1 / (1 + np.exp(abs(right)))), rel=0.02)
    information = 1 - np.mean(np.logaddexp(0, -right)) / np.log(2)
    assert information == pytest.approx(
        capacity_and_dispersion(channel, 0.5 * 10**0.6)[0], abs=0.006
    )


def test_without_the_interleaver_the_strong_bits_come_first_in_each_symbol():
    direct, mixed = (
        abs(Channel("awgn", name).send(WORDS, 8, 0.5)).mean(axis=0)[:1000]
        for name in ("16qam-direct", "16qam")
    )
    assert np.array_equal(direct > direct.mean(), np.arange(1000) % 4 < 2)
    assert np.mean((mixed > mixed.mean()) == (direct > direct.mean())) == pytest.approx(
        0.5, abs=0.1
    )


@pytest.mark.parametrize(
    ("modulation", "ebn0", "published"),
    [("16qam", 4.5, 2.25e-2), ("64qam", 7.5, 1.1e-2), ("256qam", 10.5, 1.15e-2)],
)
def test_a_design_for_qam_is_within_a_tenth_of_a_decibel_of_a_published_one(
    modulation, ebn0, published
):
    """That is tavildar/Polar's (1024, 512) code under SC, with Gray labels."""
    designed = PolarCode(1024, 512, None, design_ebn0=ebn0, design_modulation=modulation)
    usual = PolarCode(1024, 512, None, design_ebn0=2.3)
    ours, plain = simulate(
        [designed, usual], ebn0 + 0.1, list_size=1, modulation=modulation, errors=400
    )
    assert (ours.modulation, plain.modulation) == (f"{modulation}-direct", modulation)
    assert published / 4 < ours.fer < 1.2 * published
    assert plain.fer > 2 * ours.fer


@pytest.mark.parametrize(("n", "method"), [(600, "shorten"), (700, "puncture"), (530, "repeat")])
def test_a_design_for_qam_works_at_any_length(n, method):
    codes = [
        PolarCode(n, 250, rate_matching=method, design_modulation=each) for each in ("64qam", None)
    ]
    designed, usual = simulate(codes, 5.5, modulation="64qam", errors=300)
    assert designed.fer < usual.fer


def test_erasures_have_their_probability_and_the_rest_is_right():
    llr = Channel("bec").send(WORDS, 0, 0.5)
    assert np.mean(llr == 0) == pytest.approx(np.exp(-0.5), abs=0.003)
    assert np.array_equal((llr > 0)[llr != 0], WORDS[llr != 0])


def test_sc_on_erasures_lies_within_arikans_bounds():
    """A position is erased with the probability Z, and then guessed."""
    z = np.array([0.35])
    while len(z) < 1024:
        z = np.stack([2 * z - z * z, z * z], axis=1).ravel()
    code = PolarCode(1024, 512, None, construction="bec", design_erasure=0.35)
    used = z[code.layout.message_positions]
    assert np.array_equal(np.sort(used), np.sort(z)[:512])
    [point] = simulate(code, channel="bec", erasures=0.35, list_size=1, errors=500)
    assert point.erasure_probability == pytest.approx(0.35, abs=1e-6)
    assert 0.7 * used.sum() / 2 < point.fer < 1.1 * used.sum() / 2


@pytest.mark.parametrize(
    "flags",
    [
        "--channel bec --construction bec --erasures 0.3:0.4:0.05",
        "--modulation 16QAM --design-modulation 16qam --channel rayleigh --ebn0 5",
        "--construction pac --convolution 133 --crc none --max-risk 0.1 --ebn0 1",
        "--nr downlink --rnti 0x4601,7 --ebn0 1",
    ],
)
def test_the_command_saves_resumes_and_plots(tmp_path, flags):
    out, plot = tmp_path / "out.csv", tmp_path / "plot.png"
    command = [
        sys.executable,
        "-m",
        "fastpolar",
        "simulate",
        "--n",
        "128",
        "--k",
        "64",
        *flags.split(),
        "--out",
        out,
    ]
    for more in ["--errors", "5"], ["--errors", "10", "--plot", plot]:
        subprocess.run([*command, *more], check=True)
    assert {point.frame_errors for point in read_results(out)} == {10}
    assert plot.stat().st_size > 10_000


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ebn0": 1, "channel": "bec", "modulation": "16qam"}, "which is binary"),
        ({"erasures": 0.3}, "needs the channel 'bec'"),
        ({"channel": "bec", "erasures": [0.3, 30]}, "an entry of erasures is 30"),
    ],
)
def test_a_mistake_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        simulate(PolarCode(64, 20), **options)
