# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from code_strategies import any_codes, random_bits
from hypothesis import given, settings

from fastpolar import PolarCode, _core
from fastpolar.cosets import CosetCoder, Reconciler
from fastpolar.encoder import polar_transform


@settings(max_examples=60)
@given(any_codes)
def test_each_frame_is_that_of_the_code_with_its_frozen_values(code):
    payloads, values = random_bits(0, 3, code.k), random_bits(1, 3, len(code.frozen))
    coder = CosetCoder(code, precision="float32")
    words = coder.encode(payloads, values)
    for payload, row, word in zip(payloads, values, words, strict=True):
        fixed = replace(code.layout, frozen_values=tuple(row.tolist())).to_native()
        assert np.array_equal(_core.Encoder(fixed).encode(payload, False)[0], word)
    assert np.array_equal(coder.decode(2.0 * words - 1, values).bits, payloads)


def test_the_lowest_int8_keeps_its_sign():
    code = PolarCode(128, 48)
    coder, payload, values = CosetCoder(code), random_bits(0, 48), random_bits(1, 64)
    soft = np.where(coder.encode(payload, values), 127, -128).astype(np.int8)
    assert np.array_equal(coder.decode(soft, values).bits, payload)
    assert not coder.decode(soft, 1 - values).crc_ok


@pytest.mark.parametrize("n", [2048, 2000, 1030])
@pytest.mark.parametrize("share", [0.3, 0.7])
def test_a_noisy_key_is_corrected(n, share):
    code = PolarCode(n, int(n * share), "crc32", bit_reversed=n == 2000)
    reconciler = Reconciler(code)
    keys = random_bits(0, 2, 20, n)
    copies = keys ^ (np.random.default_rng(1).random(keys.shape) < 0.015)
    syndromes = reconciler.syndrome(keys)
    assert syndromes.shape == (2, 20, n - code.k)
    for result in (
        reconciler.correct(copies, syndromes),
        reconciler.correct_soft(copies - 0.5, syndromes),
    ):
        assert result.crc_ok.all()
        assert np.array_equal(result.key, keys)
    assert not reconciler.correct(random_bits(2, 2, 20, n), syndromes).crc_ok.any()


def test_the_syndrome_fixes_the_frozen_values():
    code = PolarCode(64, 24, "crc8")
    reconciler = Reconciler(code)
    key = random_bits(0, 64)
    other = reconciler.correct(random_bits(1, 64), reconciler.syndrome(key)).key
    assert not np.array_equal(key, other)
    assert not polar_transform(key ^ other)[list(code.frozen)].any()


def test_refusals():
    code = PolarCode(64, 24, "crc8")
    with pytest.raises(ValueError, match="no CRC"):
        Reconciler(PolarCode(64, 24, None))
    with pytest.raises(ValueError, match="systematic"):
        Reconciler(PolarCode.nr(64, 24))
    with pytest.raises(ValueError, match="key bits hold 200"):
        Reconciler(code).syndrome([200] * 64)
    with pytest.raises(ValueError, match="must have 40 entries"):
        Reconciler(code).correct([0] * 64, [0] * 32)
    with pytest.raises(ValueError, match=r"\(3,\) and \(2,\)"):
        CosetCoder(code).encode(random_bits(0, 3, 24), random_bits(0, 2, 32))


def test_the_example_reconciles_keys():
    example = Path(__file__).parents[2] / "examples" / "key_reconciliation.py"
    options = ["--n", "4096", "--frames", "20", "--efficiency", "1.7"]
    report = subprocess.check_output([sys.executable, example, *options], text=True)
    for fact in ("Efficiency  1.70", "20 of 20 kept", "Wrong keys  0", "Mb/s"):
        assert fact in report
