# SPDX-License-Identifier: GPL-3.0-or-later
"""The warnings about codes that pass inverted frames, or have a poor frozen set."""

import re
import subprocess
import sys
import warnings

import numpy as np
import pytest
from code_strategies import any_codes
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpolar import CodeWarning, CosetCoder, Crc, Decoder, Encoder, PolarCode
from fastpolar.codes.bsc import bsc_order
from fastpolar.codes.flaws.inversion import passes_inverted_frames
from fastpolar.codes.rate_matching import bit_reversal

BLIND = [(1024, 500, "crc8"), (512, 246, "crc8"), (128, 57, "crc6"), (4096, 2036, "crc11")]


def warned(make, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        made = make(*arguments, **options)
    return made, " ".join(str(each.message) for each in caught)


def is_fooled(code):
    """By the decoder itself: an inverted frame is a codeword that passes the CRC."""
    encoder = Encoder(code)
    inverted = 1 - encoder.encode(np.random.default_rng(0).integers(0, 2, code.k))
    result = Decoder(code, 1).decode(2.0 * inverted - 1)
    sent = code.n - code.layout.padding_bits
    return bool(result.crc_ok) and (encoder.encode(result.bits) == inverted)[:sent].all()


@pytest.mark.parametrize(("n", "k", "crc"), BLIND)
def test_the_warning_names_a_k_and_a_crc_that_are_safe(n, k, crc):
    with pytest.warns(CodeWarning, match="inverted") as caught:
        assert is_fooled(PolarCode(n, k, crc))
    assert caught[0].filename == __file__
    advice = re.search(r"use k = (\d+) or k = (\d+) or (\w+)", str(caught[0].message))
    assert (int(advice[1]), int(advice[2])) == (k - 1, k + 1)
    for size, other in (k - 1, crc), (k + 1, crc), (k, advice[3]):
        code, said = warned(PolarCode, n, size, other)
        assert not said and not is_fooled(code)


@settings(max_examples=400)
@given(
    st.sampled_from([128, 256]) | st.integers(80, 300),
    st.integers(1, 70),
    st.integers(1, 6).flatmap(
        lambda w: st.integers(0, 2**w // 2 - 1).map(lambda p: Crc(w, 2 * p + 1))
    ),
    st.booleans(),
)
def test_just_the_codes_that_are_fooled_get_the_warning(n, k, crc, systematic):
    code, said = warned(PolarCode, n, k, crc, systematic=systematic)
    assert ("inverted" in said) == is_fooled(code)


@pytest.mark.parametrize(
    ("n", "crc", "expected"), [(128, "crc6", [57, 120]), (512, "crc8", [246, 500])]
)
def test_every_k_of_a_length(n, crc, expected):
    sizes = range(1, n - 7)
    assert [k for k in sizes if warned(PolarCode, n, k, crc, construction="pw")[1]] == expected


@settings(max_examples=60)
@given(any_codes)
def test_the_condition_holds_for_any_kind_of_code(code):
    if code.crc:
        assert passes_inverted_frames(code.layout) == is_fooled(code)


def test_a_code_that_is_not_systematic_is_offered_another_crc():
    made = [warned(PolarCode, n, 60, 2, systematic=False) for n in range(66, 120)]
    code, said = next((code, said) for code, said in made if said)
    crc, k = re.search(r"use (\w+) with k = (\d+) on the same frozen set", said).groups()
    assert is_fooled(code)
    assert not is_fooled(PolarCode(code.n, int(k), crc, frozen=code.frozen, systematic=False))


def test_a_saved_code_warns_again_and_names_its_file(tmp_path):
    warned(PolarCode, 128, 57, "crc6")[0].save(tmp_path / "blind.json")
    with pytest.warns(CodeWarning, match=r"blind\.json: an inverted"):
        PolarCode.load(tmp_path / "blind.json")


@pytest.mark.parametrize("choice", ["--k 57 --crc crc6 --n 128", "--k 2036 --n 2304"])
def test_design_never_recommends_such_a_code(tmp_path, choice):
    command = [sys.executable, "-m", "fastpolar", "design", *choice.split(), "--fer", "0.1"]
    run = subprocess.run([*command, "--out", tmp_path / "a.json"], capture_output=True, text=True)
    assert "passes inverted frames" in run.stdout, run.stderr
    assert not is_fooled(PolarCode.load(tmp_path / "a.json"))


@pytest.mark.parametrize(("n", "k"), [(64, 16), (256, 200), (1024, 496), (8192, 1000)])
def test_a_poor_frozen_set_is_named(n, k):
    reversed_set = bit_reversal(n)[list(PolarCode(n, k).frozen)]
    with pytest.warns(CodeWarning, match="far worse.*bit-reversed"):
        PolarCode(n, k, frozen=reversed_set)
    with pytest.warns(CodeWarning, match="far worse.*check that it has the frozen positions"):
        PolarCode(n, k, frozen=range(k + 16, n))


@settings(max_examples=80)
@given(st.integers(32, 3000), st.floats(0.1, 0.9), st.sampled_from(["ga", "bhattacharyya", "pw"]))
def test_a_sound_set_gets_no_warning(n, rate, construction):
    if construction == "pw":  # A fixed order is no sound one for every rate matching.
        n = 1 << n.bit_length()
    code = PolarCode(n, int(n * rate), None, construction=construction)
    given_set = {"frozen": code.frozen, "rate_matching": code.rate_matching or "auto"}
    assert warned(PolarCode, n, code.k, None, **given_set) == (code, "")
    assert not warned(CosetCoder, code)[1]


@pytest.mark.parametrize(("k", "error_rate"), [(3500, 0.01), (2500, 0.05), (1500, 0.11)])
def test_nor_does_an_order_for_hard_decisions(k, error_rate):
    assert not warned(PolarCode, 4096, k, "crc32", construction=bsc_order(4096, error_rate))[1]


@pytest.mark.parametrize(("n", "k"), [(64, 20), (100, 70), (100, 20), (66, 10)])
def test_a_code_knows_whether_it_is_bit_reversed(n, k):
    assert [PolarCode(n, k, bit_reversed=each).bit_reversed for each in (0, 1)] == [False, True]
    assert not PolarCode.nr(n, max(k, 12)).bit_reversed
