# SPDX-License-Identifier: GPL-3.0-or-later
import math
import subprocess
import sys

import numpy as np
import pytest
from checked_digests import GAUSSIAN_256, gaussian_256
from hypothesis import given
from hypothesis import strategies as st
from published_rates import PUBLISHED

import fastpolar
from fastpolar import Crc, Decoder, Encoder, PolarCode
from fastpolar.benchmark.cases import ISTC_POINTS
from fastpolar.codes.bsc import bsc_order
from fastpolar.codes.construction import CHANNEL_MEASURES, limit_ebn0
from fastpolar.codes.rate_matching import METHODS, RateMatching
from fastpolar.simulation import Channel
from fastpolar.simulation.bounds import normal_approximation
from fastpolar.support import exact_math

# These are on the air. A change that moves one of them breaks users' links.
PINNED = [
    ("38b04461a461bf60", lambda: PolarCode(1024, 512)),
    ("3223ac1442af7e39", lambda: PolarCode(2048, 1723, "crc32", design_ebn0=4.0)),
    ("7c9e278c5d0c1fca", lambda: PolarCode(8, 1, None)),
    ("0e6781b42fe6e38d", lambda: PolarCode(256, 128, None)),
    ("48da8f683917c149", lambda: PolarCode(128, 64, 7)),
    ("993be7e5ac5cd488", lambda: PolarCode(512, 128, 12)),
    ("60da864e92899a28", lambda: PolarCode(1024, 853, "crc8")),
    ("5a0e3449aeb4193e", lambda: PolarCode(320, 136, "crc24c")),
    ("6bcf77833e99177d", lambda: PolarCode(900, 200, "crc11")),
    ("4a06ba1fc05fbce1", lambda: PolarCode(520, 150, "crc6")),
    ("622970423c95c6e2", lambda: PolarCode(100000, 60000, "crc32")),
    ("5195818d8db43be5", lambda: PolarCode(2**17, 2**16, design_ebn0=-10)),
    ("fc48a80f496649c2", lambda: PolarCode(2**17, 2**16, design_ebn0=20)),
    ("79cb0f934a05327f", lambda: PolarCode(700, 200, construction="bhattacharyya")),
    ("2fc74d18c604287e", lambda: PolarCode(700, 200, construction="pw")),
    ("75a141485f7bad29", lambda: PolarCode(700, 300, construction="pw")),
    ("94a5a4494ca4f524", lambda: PolarCode(700, 400, construction="nr")),
    ("3a3aab6236eab96b", lambda: PolarCode(256, 100, systematic=False, bit_reversed=True)),
    ("da279aea072641d7", lambda: PolarCode(64, 16, frozen_values=[0, 1] * 16)),
    ("f7999f268badbed5", lambda: PolarCode.nr(240, 14)),
    ("8991c7bbbd00c601", lambda: PolarCode.nr(1201, 361)),
    ("538c9eea9211c862", lambda: PolarCode.nr(432, 140, "downlink", 0xFFFF)),
    ("06a4b672514083b4", lambda: PolarCode(2048, 1600, construction=bsc_order(2048, 0.02))),
]


@pytest.mark.parametrize(("fingerprint", "build"), PINNED)
def test_pinned_fingerprints(fingerprint, build):
    assert build().fingerprint == fingerprint


def test_pinned_defaults_over_many_sizes():
    sizes = [
        (n, n * tenths // 10)
        for n in (40, 96, 97, 384, 385, 1030, 1536, 1537, 6144, 6145, 24576, 24577)
        for tenths in (1, 4, 7)
    ]
    codes = [PolarCode(n, k, width) for n, k in sizes for width in (0, 6, 11)]
    assert sum(int(code.fingerprint, 16) for code in codes) == 0x3628C97C5FE9F48C5E
    assert sum(Crc(width).poly for width in range(1, 33)) == 0xA30C85D2


def test_no_maths_library_is_asked(monkeypatch):
    for module in (np, math):
        for name in ("exp", "expm1", "log", "log2", "log10", "log1p", "tanh"):
            monkeypatch.delattr(module, name)
    assert PolarCode(1024, 512).fingerprint == PINNED[0][0]


def test_codes_are_built_without_the_compiled_core():
    script = f"""
import sys, types
package = sys.modules["fastpolar"] = types.ModuleType("fastpolar")
package.__path__ = {list(fastpolar.__path__)}
sys.modules["fastpolar._core"] = None
from fastpolar.codes.polar_code import PolarCode
print(PolarCode(1024, 512).fingerprint)
"""
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True).strip() == PINNED[0][0]
    )


@given(st.floats(-299, 299))
def test_exact_exp_and_log_are_accurate(x):
    assert exact_math.exp(x) == pytest.approx(math.exp(x), rel=1e-13)
    assert exact_math.log(math.exp(x)) == pytest.approx(x, abs=1e-12)


def test_the_classic_8_4_code():
    for construction in ("ga", "bhattacharyya", "pw", "nr"):
        assert PolarCode(8, 4, None, construction=construction).frozen == (0, 1, 2, 4)


@pytest.mark.parametrize(("k", "fingerprint"), GAUSSIAN_256.items())
def test_gaussian_approximation_gives_the_sets_that_agree_with_aff3cts_order(k, fingerprint):
    assert gaussian_256(k).fingerprint == fingerprint


def bhattacharyya_parameters(channels):
    if len(channels) == 1:
        return channels
    a, b = np.split(channels, 2)
    return np.concatenate([bhattacharyya_parameters(z) for z in (a + b - a * b, a * b)])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [33, 40, 48, 57, 63])
def test_the_construction_knows_of_the_rate_matching(n, method):
    matching = RateMatching(n, method)
    channels = math.exp(-0.5) ** np.bincount(matching.sent(False), minlength=matching.length)
    if method == "shorten":
        channels[n:] = 0
    reliabilities = CHANNEL_MEASURES["bhattacharyya"].reliabilities(matching, 0.5, 0)
    assert np.exp(-reliabilities) == pytest.approx(bhattacharyya_parameters(channels), rel=1e-6)


@pytest.mark.parametrize("construction", ["ga", "bhattacharyya"])
@pytest.mark.parametrize(("design_ebn0", "k"), [(-10, 1000), (-10, 130000), (20, 65536)])
def test_extreme_design_points_give_sound_codes(construction, design_ebn0, k):
    with np.errstate(all="raise"):
        code = PolarCode(2**17, k, design_ebn0=design_ebn0, construction=construction)
    is_free = np.ones(code.n, bool)
    is_free[list(code.frozen)] = False
    for bit in range(17):
        without_bit, with_bit = is_free.reshape(-1, 2, 1 << bit).swapaxes(0, 1)
        assert (with_bit >= without_bit).all()
    payload = np.arange(k) % 3 % 2
    assert np.array_equal(Decoder(code).decode(Encoder(code).encode(payload) - 0.5).bits, payload)


@pytest.mark.parametrize(("n", "k"), [(128, 32), (256, 200), (1024, 512), (16384, 2048)])
def test_the_limit_is_near_the_normal_approximation(n, k):
    low, high = (
        normal_approximation(n, k, limit_ebn0(n, k, 0) + db, Channel()) for db in (0.1, -0.1)
    )
    assert low < 1e-3 < high


def test_the_bsc_order_wins_on_hard_decisions():
    codes = [PolarCode(4096, 3200, construction=each) for each in (bsc_order(4096, 0.02), "ga")]
    options = {"channel": "bsc", "precision": "float32", "max_frames": 400, "workers": 1}
    matched, gaussian = fastpolar.simulate(codes, 4.3, **options)
    assert matched.fer < gaussian.fer / 2
    with pytest.raises(ValueError, match="error_rate is 2"):
        bsc_order(4096, 2)


def least_plausible_fer(code, ebn0, list_size, expected_errors, fer):
    (point,) = fastpolar.simulate(
        code,
        ebn0,
        list_size=list_size,
        errors=10 * expected_errors,
        max_frames=round(expected_errors / fer),
        workers=1,
    )
    return point.fer_interval[0]


@pytest.mark.parametrize(("n", "k", "ebn0", "crc_bits", "list_size"), ISTC_POINTS)
def test_the_istc_points_are_met(n, k, ebn0, crc_bits, list_size):
    assert least_plausible_fer(PolarCode(n, k, crc_bits), ebn0, list_size, 30, 1e-3) <= 1e-3


def test_the_shortened_reference_curve_is_met():
    curve = [row for row in PUBLISHED if row.n == 320]
    assert len(curve) == 9
    for row in curve:
        code = PolarCode(row.n, row.k, row.crc_bits)
        assert least_plausible_fer(code, row.ebn0_db, row.list_size, 60, row.fer) <= row.fer, row
