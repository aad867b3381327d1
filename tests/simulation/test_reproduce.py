# SPDX-License-Identifier: GPL-3.0-or-later
import re
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from fastpolar import simulate
from fastpolar.cli import build_app
from fastpolar.paper.error_rates import ebn0_at
from fastpolar.paper.report import Effort, reproduce
from fastpolar.simulation import Uncoded, read_results


def test_every_plot_and_table_is_made_and_a_later_run_goes_on(tmp_path):
    parts = ["crc", "spc", "802.3an", "802.11n", "speed"]
    assert len(list(reproduce(tmp_path, parts, Effort(max_frames=64, timing_rounds=1)))) == 5
    arguments = ["reproduce", "--only", "crc", "--max-frames", "200", "--out", str(tmp_path)]
    output = CliRunner().invoke(build_app(), arguments, catch_exceptions=False).output
    assert "Going on from" in output
    assert max(point.frames for point in read_results(tmp_path / "crc.csv")) == 200

    report = (tmp_path / "report.md").read_text(encoding="utf-8")
    assert report.count("### ") == 8
    assert re.search(r"Unrolled Dec-SPC-4 († )?\| [\d.]+ \(30.4\) \| [\d.]+ \(97.5\) ", report)
    pictures = re.findall(r"\]\((.*\.png)\)", report)
    assert len(pictures) == 4
    assert all((tmp_path / name).read_bytes().startswith(b"\x89PNG") for name in pictures)


def test_an_unknown_part_is_refused_before_any_work(tmp_path):
    with pytest.raises(ValueError, match=r"'wifi'.*'802\.11n'"):
        next(reproduce(tmp_path / "new", ["crc", "wifi"], Effort(1, 1)))
    assert not (tmp_path / "new").exists()


def test_curves_are_read_between_their_points_and_not_beyond():
    (point,) = simulate(Uncoded(), 0, errors=1)
    curve = [
        replace(point, ebn0_db=ebn0, frames=10**6, frame_errors=errors)
        for ebn0, errors in ((1, 10_000), (2, 100), (3, 1))
    ]
    assert ebn0_at(curve, 1e-3) == pytest.approx(1.5)
    assert ebn0_at(curve, 0.5) is None
    assert ebn0_at(curve, 1e-5) is None
