# SPDX-License-Identifier: GPL-3.0-or-later
import re

import pytest
from typer.testing import CliRunner

from fastpolar import PolarCode, simulate
from fastpolar.cli import build_app
from fastpolar.design.recommend import Adviser, usual_crcs
from fastpolar.design.threshold import find_threshold
from fastpolar.design.tree_picture import placed_nodes, tree_text


def design(arguments, *paths):
    words = ["design", *arguments.split(), *map(str, paths)]
    result = CliRunner().invoke(build_app(), words, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def fer_of(code, ebn0, list_size):
    return simulate(code, ebn0, list_size=list_size, errors=200, workers=1)[0].fer


def test_a_code_is_shown_saved_and_drawn(tmp_path):
    code, file, picture = PolarCode(600, 400), tmp_path / "[red]a.json", tmp_path / "tree.svg"
    shown = design("--n 600 --k 400 --out", file, "--picture", picture)
    for fact in (code.fingerprint, "0.6667", "424 shortened", "parity (SPC)", "[red]a.json"):
        assert fact in shown
    assert PolarCode.load(file) == code
    assert "<svg" in picture.read_text()
    assert shown.startswith(design("--code", file))


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("--nr downlink --n 108 --k 40 --rnti 17", PolarCode.nr(108, 40, "downlink", 17)),
        ("--nr uplink --n 48 --k 12", PolarCode.nr(48, 12)),
        ("--n 64 --k 9 --crc 12 --design-ebn0 0", PolarCode(64, 9, 12, design_ebn0=0)),
        ("--n 8 --k 8 --crc none", PolarCode(8, 8, None)),
        (
            "--n 64 --k 9 --construction pw --non-systematic --bit-reversed",
            PolarCode(64, 9, construction="pw", systematic=False, bit_reversed=True),
        ),
    ],
)
def test_code_options(arguments, code):
    assert code.fingerprint in design(arguments)


def test_options_complete_a_plain_file(tmp_path):
    file = tmp_path / "frozen.txt"
    file.write_text("2 3 5 6")
    shown = design("--n 8 --crc none --code-holds frozen --code-counts-from 1 --code", file)
    assert PolarCode(8, 4, None, frozen=[1, 2, 4, 5]).fingerprint in shown


def test_the_tree_in_a_terminal():
    lines = tree_text(placed_nodes(PolarCode(8, 4, None)), 20).plain.splitlines()
    assert lines == ["    ┌──────┐    ", "RRRRRRRRPPPPPPPP"]


def test_a_threshold_is_where_the_error_rate_is_reached():
    code = PolarCode(128, 64, "crc11")
    threshold = find_threshold(code, 8, 1e-2)
    assert not threshold.is_extrapolated
    assert 0.6e-2 < fer_of(code, threshold.ebn0_db, 8) < 1.6e-2


def test_a_recommended_code_meets_its_target_and_a_shorter_one_does_not(tmp_path):
    shown = design("--k 64 --fer 1e-2 --ebn0 3 --out", tmp_path / "code.json")
    code = PolarCode.load(tmp_path / "code.json")
    n, list_size = map(int, re.search(r"Recommended: n = (\d+),.* list size (\d+)", shown).groups())
    assert (code.n, code.k) == (n, 64)
    assert fer_of(code, 3, list_size) < 1e-2 < fer_of(PolarCode(n * 3 // 4, 64, code.crc), 3, 32)


def test_without_an_ebn0_the_choices_of_the_user_stand():
    assert "n = 100, crc8" in design("--n 100 --k 40 --crc 8 --fer 0.03")
    trials = []
    best = Adviser(40, 0.03, trials.append).recommend(usual_crcs(0.03), None, None)
    assert len({trial.code.n for trial in trials}) >= 4
    assert best.ebn0_db < min(trial.ebn0_db for trial in trials) + 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "give a code"),
        ("--n 64", "both --n and --k"),
        ("--fer 0.01", "--k BITS"),
        ("--k 32 --fer 0", "from 1e-12 to 0.1"),
        ("--k 32 --ebn0 nan", "--ebn0 is nan"),
        ("--k 32 --n 40 --fer 0.01", "n is only 40"),
        ("--k 32 --fer 0.05 --ebn0 -2", r"no code .* needs \d\.\d dB"),
        ("--k 32 --design-ebn0 2", "--design-ebn0 does not go with a recommendation"),
        ("--n 64 --k 20 --rnti 3", "--rnti needs --nr downlink"),
        ("--n 64 --k 20 --nr uplink --crc 8", "--crc does not go with --nr"),
        ("--code a.json --nr uplink", "--nr does not go with --code"),
        ("--n 64 --k 20 --picture tree.bmp", r"\.png"),
        ("--k 20 --out no/such/code.json", "no folder no/such"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        design(arguments)
