# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import inspect

import pytest
from typer.testing import CliRunner

from fastpolar import PolarCode, ldpc, simulate, simulation
from fastpolar.cli import build_app
from fastpolar.ldpc import LdpcCode
from fastpolar.simulation import plot_results, read_results


def run(line, *more, **environment):
    arguments = ["simulate", *line.split(), *map(str, more)]
    return CliRunner().invoke(build_app(), arguments, catch_exceptions=False, env=environment)


def test_the_command_gives_what_the_function_does(tmp_path):
    options = "--n 128 --k 64 --ebn0 -1:2:1.5 --ebn0 9 --list-size 1,8 --errors 25 --seed 3"
    channel = "--channel rayleigh --modulation QPSK --max-frames 2e3 --workers 2"
    result = run(f"{options} {channel} --out", tmp_path / "r.json", "--plot", tmp_path / "r.svg")
    settings = {"channel": "rayleigh", "modulation": "qpsk", "errors": 25, "max_frames": 2000}
    points = simulate(PolarCode(128, 64), [-1, 0.5, 2, 9], list_size=[1, 8], seed=3, **settings)
    assert read_results(tmp_path / "r.json") == points
    assert all(f"{point.fer:.2e}" in result.stdout for point in points)
    picture = (tmp_path / "r.svg").read_text()
    assert all(text in picture for text in ("L=1", "L=8", "normal approximation", "Rayleigh"))


def test_block_fading_is_stored_and_drawn_with_its_number_of_blocks(tmp_path):
    options = "--n 128 --k 64 --ebn0 5,10 --errors 20 --channel block"
    files = ("--out", tmp_path / "r.csv", "--plot", tmp_path / "r.svg")
    assert run(f"{options} --blocks 2", *files).exit_code == 0
    points = simulate(PolarCode(128, 64), [5, 10], channel="block", blocks=2, errors=20)
    assert read_results(tmp_path / "r.csv") == points
    picture = (tmp_path / "r.svg").read_text()
    assert "2 Rayleigh blocks" in picture
    assert "normal approximation" not in picture
    with pytest.raises(ValueError, match="channel"):
        simulate(PolarCode(128, 64), 5, channel="block", blocks=3, out=tmp_path / "r.csv")


def test_several_codes_and_decoders_share_a_run(tmp_path):
    for k in (20, 30):
        PolarCode(64, k).save(tmp_path / f"{k}.json")
    run(
        "--polar 100,40,crc8,2.5 --nodes exact,spc4+ --uncoded --ebn0 1 --errors 2 "
        "--ldpc 802.11n-5/6 --schedule layered,flooding --offset 0.5 --iterations 3",
        *("--code", tmp_path / "20.json", "--code", tmp_path / "30.json"),
        *("--out", tmp_path / "r.csv"),
    )
    points = read_results(tmp_path / "r.csv")
    assert [point.k for point in points] == [20, 20, 30, 30, 40, 40, 1620, 1620, 1000]
    assert points[5].fingerprint == PolarCode(100, 40, "crc8", design_ebn0=2.5).fingerprint
    assert points[5].decoder == "L=8, adaptive, spc4+, int8"
    assert points[7].decoder == "flooding min-sum, offset 0.5, up to 3 iterations, int8"


def test_a_terminal_shows_progress_and_that_a_run_goes_on(tmp_path):
    line = f"--n 64 --k 20 --ebn0 20 --out {tmp_path / 'r.csv'} --max-frames"
    run(line, "1,000")
    shown = run(line, 4000, FORCE_COLOR="1", TERM="xterm").output
    assert "Going on from the 1,000 frames" in shown
    assert "20 dB is at 25%" in shown


def test_a_codes_name_stays_text(tmp_path, capsys):
    code = LdpcCode(3, [[0, 1, 2]], '=1+1 [/b] $\\x$ "a",\x1b\nb')
    points = simulate(code, 1, out=tmp_path / "r.csv", plot=tmp_path / "r.png", progress=True)
    (row,) = csv.DictReader((tmp_path / "r.csv").read_text().splitlines())
    assert row["code"] == points[0].code == 'LDPC (3, 2) =1+1 [/b] $\\x$ "a", b'
    assert row["code"] in capsys.readouterr().out


def test_points_without_errors_can_be_drawn(tmp_path):
    plot_results(simulate(PolarCode(64, 20), 20, max_frames=10), tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "give a code"),
        ("--polar 64", "--polar is '64'"),
        ("--ldpc wifi", "none of 802.11n-1/2"),
        ("--n 64 --k 20 --list-size two", "--list-size is 'two'"),
    ],
)
def test_bad_options_are_named(line, message):
    with pytest.raises(ValueError, match=message):
        run(f"--ebn0 1 {line}")


def test_the_public_names_stay():
    assert {"Channel", "Curve", "Point", "Uncoded", "plot_results", "read_results"} <= set(
        simulation.__all__
    )
    assert {"STANDARD_NAMES", "LdpcCode", "LdpcDecoder", "LdpcResult"} <= set(ldpc.__all__)
    parameters = inspect.signature(simulate).parameters.values()
    assert {p.name: p.default for p in parameters if p.default not in (None, p.empty)} == {
        "list_size": 8,
        "channel": "awgn",
        "modulation": "bpsk",
        "errors": 100,
        "max_frames": 10_000_000,
        "min_fer": 0,
        "seed": 0,
        "progress": False,
    }
