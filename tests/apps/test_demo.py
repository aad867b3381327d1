# SPDX-License-Identifier: GPL-3.0-or-later
import sys

import numpy as np
import pytest
from gnuradio.fastpolar.apps.demo import NoisyLink, recorded_frames
from typer.testing import CliRunner

from fastpolar import PolarCode
from fastpolar.cli import build_app


def demo(*flags):
    return CliRunner().invoke(build_app(), ["demo", *flags])


def test_the_demo_shows_the_error_rate_of_the_papers_code():
    result = demo("--ebn0", "3.5", "--frames", "3000")
    assert "(2048, 1723)" in result.output
    [row] = [line.split() for line in result.output.splitlines() if line.startswith("    3.50")]
    frames, frame_errors, crc_failures = map(int, row[1:4])
    # Published curves give 1.2e-2, so 36 errors; these bounds are four standard deviations.
    assert frames == 3000
    assert 12 <= frame_errors == crc_failures <= 60
    assert float(row[-1]) == pytest.approx(1723 / float(row[-2]), rel=0.05)


def test_the_noise_has_the_power_that_ebn0_asks_for():
    soft = recorded_frames(PolarCode(256, 64), ebn0=3.0)
    assert np.mean(soft**2) - 1 == pytest.approx(1 / (2 * 0.25 * 10**0.3), rel=0.01)


def test_errors_are_counted_from_the_payloads_and_repeat_with_the_seed():
    links = [NoisyLink(PolarCode(64, 29, None), 1.0, 500, seed) for seed in (0, 0, 1)]
    for link in links:
        link.run()
    first, again, other = (link.errors.bit_errors for link in links)
    assert first == again != other
    assert links[0].errors.frame_errors > links[0].decoder.crc_failures() == 0


def test_without_gnuradio_the_demo_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "gnuradio.fastpolar.apps.demo", None)
    assert "fastpolar doctor" in str(demo().exception)


@pytest.mark.parametrize(("n", "k"), [(101, 40), (600, 400)])
def test_every_frame_arrives_whatever_the_length(n, k):
    result = demo("--n", str(n), "--k", str(k), "--ebn0", "9", "--frames", "51")
    assert result.exit_code == 0
    assert ["9.00", "51", "0"] in [line.split()[:3] for line in result.output.splitlines()]
