# SPDX-License-Identifier: GPL-3.0-or-later
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from published_rates import PUBLISHED

import fastpolar
from fastpolar import PolarCode, simulate
from fastpolar.codes.construction import CHANNEL_MEASURES, choose_frozen
from fastpolar.codes.rate_matching import RateMatching
from fastpolar.ldpc import LdpcCode
from fastpolar.ldpc.standards import quasi_cyclic_checks
from fastpolar.simulation import Channel, Curve, Uncoded
from fastpolar.simulation.bounds import gaussian_tail
from fastpolar.simulation.point import wilson_interval
from fastpolar.simulation.tally import Goal, Tally
from fastpolar.simulation.workers import run_chunk

CODE = PolarCode(128, 60, "crc8", design_ebn0=3)
WIFI_648_540 = """
    17 13  8 21  9  3 18 12 10  0  4 15 19  2  5 10 26 19 13 13  1  0  -  -
     3 12 11 14 11 25  5 18  0  9  2 26 26 10 24  7 14 20  4  2  -  0  0  -
    22 16  4  3 10 21 12  5 21 14 19  5  -  8  5 18 11  5  5 15  0  -  0  0
     7  7 14 14  4 16 16 24 24 10  1  7 15  6 10 26  8 18 21 14  1  -  -  0
"""
SHORT_LDPC = LdpcCode(*quasi_cyclic_checks(WIFI_648_540, 27))
MIXED = [CODE, PolarCode.nr(100, 30), SHORT_LDPC, Uncoded(13)]


def test_points_come_in_order_and_end_at_their_goal():
    points = simulate([CODE, Uncoded(8)], [1, 12], list_size=[1, 4], errors=30, max_frames=1001)
    assert [(p.list_size, p.ebn0_db) for p in points] == [
        (size, ebn0) for size in (1, 4, None) for ebn0 in (1, 12)
    ]
    assert [p.frame_errors for p in points] == [30, 0] * 3
    assert [p.frames for p in points[1::2]] == [1001] * 3


def test_a_curve_ends_with_its_first_point_below_min_fer():
    whole = simulate(CODE, "0:6:1", max_frames=5000)
    last = next(i for i, point in enumerate(whole) if point.fer < 0.01)
    assert last < 5
    assert simulate(CODE, "0:6:1", max_frames=5000, min_fer=0.01) == whole[: last + 1]


def test_totals_depend_on_the_seed_and_not_on_workers_or_instruction_sets():
    def run(**settings):
        return simulate(MIXED, [2, 3.5], errors=40, max_frames=1500, **settings)

    alone = run(workers=1)
    assert run(workers=2) == run(workers=7) == alone
    assert all(run(isa=isa) == alone for isa in fastpolar.available_isas())
    assert [p.bit_errors for p in run(seed=1)] != [p.bit_errors for p in alone]


@given(st.randoms(use_true_random=False), st.integers(1, 60), st.integers(1, 900))
def test_chunks_may_come_back_in_any_order(random, errors, max_frames):
    curve = Curve(Uncoded(8))
    (expected,) = simulate(curve, 4, errors=errors, max_frames=max_frames, workers=1)
    counts = ("frames", "frame_errors", "undetected_errors", "bit_errors", "bit_errors_squared")
    start = replace(expected, **dict.fromkeys(counts, 0))
    tally = Tally(curve, Channel(), Goal(errors, max_frames), start)
    out = []
    while not tally.is_done:
        while chunk := tally.next_chunk(random.choice([0, 0, 1]), random.randint(1, 4)):
            out.append(chunk)
        chunk = out.pop(random.randrange(len(out)))
        tally.add(chunk, run_chunk(chunk))
    assert tally.point == expected


def test_the_native_loop_counts_as_numpy_does():
    code = PolarCode(64, 29, "crc6", design_ebn0=2)
    bits = np.random.default_rng(1).integers(0, 2, (30_000, code.k))
    words = fastpolar.Encoder(code).encode(bits)
    sigma = math.sqrt(1 / (2 * code.rate * 10**0.1))
    soft = 2.0 * words - 1 + np.random.default_rng(2).normal(0, sigma, words.shape)
    result = fastpolar.Decoder(code, 8).decode(soft)
    wrong = (result.bits != bits).sum(axis=1)
    (point,) = simulate(code, 1, errors=10**6, max_frames=len(bits))
    assert point.frame_errors == pytest.approx((wrong > 0).sum(), rel=0.05)
    assert point.bit_errors == pytest.approx(wrong.sum(), rel=0.06)
    assert point.undetected_errors == pytest.approx(result.crc_ok[wrong > 0].sum(), rel=0.12)


def test_the_intervals_hold_the_truth_19_times_in_20():
    ber = gaussian_tail(math.sqrt(2))
    fer = 1 - (1 - ber) ** 4
    points = [simulate(Uncoded(4), 0, errors=30, seed=s, workers=1)[0] for s in range(400)]
    assert 368 < sum(p.fer_interval[0] < fer < p.fer_interval[1] for p in points) < 393
    assert 368 < sum(p.ber_interval[0] < ber < p.ber_interval[1] for p in points) < 393


def test_the_ber_interval_allows_for_bursts():
    points = [simulate(CODE, 1.5, errors=40, seed=s, workers=1)[0] for s in range(200)]
    ber = sum(p.bit_errors for p in points) / sum(p.frames * p.k for p in points)
    assert 180 < sum(p.ber_interval[0] < ber < p.ber_interval[1] for p in points) < 199


def test_wilsons_interval():
    assert wilson_interval(10, 100) == pytest.approx((0.0552, 0.1744), abs=1e-4)
    assert wilson_interval(0, 10**9) == pytest.approx((0, 3.84e-9), rel=1e-3, abs=0)


def reference_curve(row):
    """The references use floats. Their scale factors are 0.5 for 802.3an, and 1 for 802.11n."""
    if row.family == "ldpc-802.3an":
        return Curve(LdpcCode.standard("802.3an"), iterations=30, schedule="flooding", scale=0.5)
    if row.family == "ldpc-802.11n":
        return Curve(SHORT_LDPC, scale=1)
    n, k, crc, list_size = row.n, row.k, row.crc_bits, row.list_size
    # The reference ranks the positions of its shortened code as if all of them were sent.
    sent = RateMatching(n, "shorten")
    whole = RateMatching(sent.length, None)
    ranks = CHANNEL_MEASURES["ga"].reliabilities(whole, k / n, row.ebn0_db)
    return Curve(
        PolarCode(n, k, crc, frozen=choose_frozen(ranks, sent, k + crc)),
        list_size=list_size,
        adaptive=[1] if "two stages" in row.decoder else True,
        nodes="spc4+" if "SPC-4+" in row.decoder else "spc4",
    )


def test_curves_agree_with_the_reference():
    # The short LDPC code is cheap to follow down to where too narrow a range of 8 bits would show.
    least = {"polar": 0.01, "ldpc-802.3an": 0.01, "ldpc-802.11n": 5e-4}
    rows = [row for row in PUBLISHED if least[row.family] < row.fer < 0.2]
    deviations = {}
    for row in rows:
        (point,) = simulate(reference_curve(row), row.ebn0_db, errors=100)
        spread = math.sqrt((1 - point.fer) * (1 / 100 + 1 / row.frame_errors))
        deviations[row] = math.log(point.fer / row.fer) / spread
    assert len(deviations) > 25
    assert {row: z for row, z in deviations.items() if abs(z) > 3.5} == {}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"codes": []}, "nothing to simulate"),
        ({"codes": "polar"}, "a code is 'polar'"),
        ({"ebn0": None}, "ebn0 is missing"),
        ({"list_size": 3}, "list_size is 3"),
        ({"channel": "rician"}, "channel is 'rician'"),
        ({"modulation": "8psk"}, "modulation is '8psk'"),
        ({"errors": 0}, "errors is 0"),
        ({"max_frames": 1.5}, "max_frames is 1.5"),
        ({"min_fer": 2}, "min_fer is 2"),
        ({"seed": -1}, "seed is -1"),
        ({"workers": 0}, "workers is 0"),
        ({"isa": "mmx"}, "isa is 'mmx'"),
        ({"iterations": 5}, "iterations is no option"),
        ({"out": "results.txt"}, "must end in .csv or .json"),
        ({"out": "no/such/folder/r.csv"}, "no folder"),
        ({"plot": "curve.doc"}, "must end in .png"),
        ({"plot": "no/such/folder/r.png"}, "no folder"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "leave workers out"),
    ],
)
def test_bad_arguments_are_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        simulate(**{"codes": CODE, "ebn0": 2, **settings})


def test_a_matplotlib_that_does_not_load_is_found_before_the_run(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ValueError, match="Matplotlib that loads with NumPy"):
        simulate(CODE, 2, out=tmp_path / "r.csv", plot=tmp_path / "r.png")
    assert not (tmp_path / "r.csv").exists()


def test_the_simulator_is_imported_on_first_use_and_needs_numpy_only():
    script = (
        "import sys, fastpolar\n"
        "assert 'fastpolar.simulation' not in sys.modules and 'simulate' in dir(fastpolar)\n"
        "fastpolar.simulate(fastpolar.PolarCode(64, 20), 1, errors=1)\n"
        "assert not {'rich', 'typer', 'matplotlib', 'dask', 'scipy', 'gnuradio'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
