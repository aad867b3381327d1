# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar bench` runs and reports. Nothing here depends on how fast anything is."""

import json
import subprocess
import sys

import pytest
from checked_digests import ISTC_CASES, digest

from fastpolar import PolarCode
from fastpolar.benchmark.cases import SUITES
from fastpolar.benchmark.floor import vector_operations

# A stand-in with the columns of AFF3CT's two tables. It keeps its arguments for the test.
PEER = """#!/bin/sh
echo "$@" >> "$0.arguments"
echo '  2.75 | 3.50 || 500 | 24 | 5 | 2.79e-05 | 1.00e-02 || 0.885 | 00h00'
echo '# Decoder | decode | * || 500 | 0.9 | 93 || 1 | 1 | 1 || 125.50 | 100.00 | 200.00'
echo '# Encoder | encode | * || 500 | 0.1 | 2 || 1 | 1 | 1 || 4.25 | 4.00 | 5.00'
"""


def bench(*arguments):
    command = [sys.executable, "-m", "fastpolar", "bench", "--rounds", "1", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_table_json_and_plot(tmp_path):
    peer = tmp_path / "a peer; $(x)"
    peer.write_text(PEER)
    peer.chmod(0o700)
    files = ("--out", tmp_path / "times.json", "--plot", tmp_path / "times.png")
    run = bench("--n", 256, "--k", 128, "--list-size", 2, "--threads", 2, "--aff3ct", peer, *files)
    assert run.returncode == 0, run.stderr
    assert "median" in run.stdout
    assert (tmp_path / "times.png").read_bytes().startswith(b"\x89PNG")
    assert "-K 144 -N 256" in (tmp_path / f"{peer.name}.arguments").read_text()

    report = json.loads((tmp_path / "times.json").read_text())
    assert (report["format"], report["version"]) == ("fastpolar-bench", 1)
    rows = {row["coder"]: row for row in report["timings"] if "L = 2" in row["case"]}
    ours = rows["fastpolar"]
    assert 0 < ours["median_us"] <= ours["p99_us"] <= ours["worst_us"]
    assert ours["mbps"] == pytest.approx(128 / ours["mean_us"])
    assert ours["frame_errors"] == rows["fastpolar, 2 threads"]["frame_errors"]
    assert (rows["AFF3CT"]["mean_us"], rows["AFF3CT"]["frame_errors"]) == (pytest.approx(125.5), 5)
    # GNU Radio was given frames that it can decode.
    assert rows["GNU Radio"]["frame_errors"] < rows["GNU Radio"]["frames"] / 4


def test_a_list_of_32_has_its_floor_and_fast_ssc_its_batched_rivals(tmp_path):
    peer = tmp_path / "peer"
    peer.write_text(PEER)
    peer.chmod(0o700)
    out = tmp_path / "times.json"
    run = bench("--n", 128, "--k", 64, "--list-size", "1,32", "--aff3ct", peer, "--out", out)
    assert run.stdout.count("Estimated floor") == 1
    timings = json.loads(out.read_text())["timings"]
    rows = {row["coder"]: row for row in timings if "Fast-SSC" in row["case"]}
    assert rows["AFF3CT, inter-frame"]["mean_us"] == pytest.approx(125.5 / 64)
    from_bytes, from_floats = (rows[f"fastpolar, batched{kind}"] for kind in (" int8", ""))
    assert from_bytes["frame_errors"] == pytest.approx(from_floats["frame_errors"], rel=0.05)


def test_the_ratio_is_to_the_fastest_setting_of_aff3ct(tmp_path):
    peer = tmp_path / "peer"
    fast = """case "$*" in *"-p 16"*"SPC}"*) time=99.00 errors=7;; *) time=125.50 errors=5;; esac"""
    script = PEER.replace("125.50", "'$time'").replace("| 5 |", "| '$errors' |")
    peer.write_text(script.replace("\n", f"\n{fast}\n", 1))
    peer.chmod(0o700)
    out = tmp_path / "times.json"
    run = bench("--n", 64, "--k", 20, "--list-size", 2, "--aff3ct", peer, "--out", out)
    assert '"AFF3CT, 16-bit, long SPC", which takes' in run.stdout
    assert "It lost 7 of 500 frames, and we lost" in run.stdout
    timings = json.loads(out.read_text())["timings"]
    rows = {row["coder"]: row for row in timings if "L = 2" in row["case"]}
    assert (rows["AFF3CT"]["mean_us"], rows["AFF3CT"]["frame_errors"]) == (pytest.approx(99), 7)
    assert rows["AFF3CT, 8-bit"]["mean_us"] == pytest.approx(125.5)


def test_the_floor_counts_a_small_tree_as_by_hand():
    # A repetition node of 4 rows, g and combine on 4 rows, and a parity node of 4 rows.
    assert vector_operations(PolarCode(8, 4, None)) == 4 * 4 + 4 * 11.5 + 4 * 5


def test_json_alone_goes_to_standard_output():
    run = bench("--n", 2000, "--k", 1000, "--list-size", 1, "--ldpc", "802.11n-1/2", "--json")
    assert "LDPC" in json.loads(run.stdout)["timings"][-1]["coder"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--suite", "all"], "'all'"),
        (["--suite", "istc", "--ebn0", 1], "--suite"),
        (["--list-size", 3], "list_size is 3"),
        (["--out", "/absent/times.json"], "folder"),
        (["--n", 64, "--k", 20, "--aff3ct", "/bin/true"], "no statistics"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    run = bench(*arguments)
    assert run.returncode == 1
    assert cause in run.stderr
    assert "Traceback" not in run.stderr


def test_the_short_codes_are_the_contests():
    cases = [
        (c.code.n, c.code.k, c.ebn0_db, c.code.crc.width, c.list_size) for c in SUITES["istc"]()
    ]
    assert digest([list(map(float, case)) for case in cases]) == ISTC_CASES
