# SPDX-License-Identifier: GPL-3.0-or-later
"""A node's sketch keeps to the manual's table of bands, or says that it does not."""

import re
import subprocess
import warnings
from pathlib import Path

import pytest
from radio_link import COMMAND

from fastpolar.gmsk.node import CHIPS, Node
from fastpolar.gmsk.node.bands import band_at

MANUAL = Path(__file__).parents[2] / "docs/sensors/first-node.md"
ROWS = re.findall(
    r"^\| (\w+) \| (\S+) to (\S+) MHz \| (\S+) mW (\S+) \| (\S+) \| (\S+) dBm, every (\d+) s \|$",
    MANUAL.read_text().replace("\N{MINUS SIGN}", "-").replace("None", "100%"),
    re.MULTILINE,
)


def written(folder, *arguments, **more):
    """The sketch's power in dBm and pause in seconds, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Node(*arguments, **more).write(folder)
    sketch = (folder / f"{folder.name}.ino").read_text()
    assert sketch.count("WARNING") == len(caught)
    power, pause = map(int, re.findall(r"(?:POWER_DBM|PAUSE_MS) = (-?\d+);", sketch))
    return power, pause / 1e3, " ".join(str(each.message) for each in caught)


def test_the_manuals_table_is_the_codes(tmp_path):
    from fastpolar.gmsk.node.bands import BANDS

    for row, band in zip(ROWS, BANDS, strict=True):
        region, low, high, milliwatts, measure, duty, power, pause = row
        assert (region, measure) == (band.region.removeprefix("the "), band.measure)
        assert [float(low), float(high), float(milliwatts), float(duty[:-1]) / 100] == (
            pytest.approx(
                [band.low_megahertz, band.high_megahertz, band.milliwatts, band.duty_cycle]
            )
        )
        middle = 1e6 * (float(low) + float(high)) / 2
        assert written(tmp_path, "sx1262", middle) == (int(power), int(pause), "")


@pytest.mark.parametrize("chip", CHIPS)
def test_the_defaults_keep_to_every_band_at_the_lowest_bit_rate(tmp_path, chip):
    bit_rate = 6347.656 if chip == "cc1101" else 3906.25
    for region, low, high, milliwatts, _, duty, *_ in ROWS:
        middle = 1e6 * (float(low) + float(high)) / 2
        power, pause, warning = written(tmp_path, chip, middle, bit_rate)
        assert 8 * 68 / bit_rate / pause <= float(duty[:-1]) / 100
        is_too_strong = 10 ** (power / 10) > float(milliwatts)
        assert is_too_strong == bool(warning) == ((chip, region) == ("sx1276", "USA"))


@pytest.mark.parametrize("megahertz", [315, 434.8, 868.65, 869.3, 880, 901.9])
def test_outside_the_bands_a_node_warns_and_is_cautious(tmp_path, megahertz):
    power, pause, warning = written(tmp_path, "cc1101", 1e6 * megahertz)
    assert (power, pause) == (-30, 69)
    assert f"{megahertz} MHz is outside every" in warning


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"frequency": 868e6}, "26 kHz inside the edges"),
        ({"frequency": 869.45e6, "bit_rate": 125e3}, "reaches outside the band of 869.4 to"),
        ({"power": 15}, "lower the power to 14 dBm"),
        ({"frequency": 915e6, "power": -1}, "lower the power to -2 dBm"),
        ({"frequency": 868.9e6, "interval": 34}, "needs 34.8 s or more"),
    ],
)
def test_a_choice_that_breaks_a_limit_is_named(tmp_path, choice, words):
    assert words in written(tmp_path, **choice)[2]


def test_a_choice_at_the_limit_is_taken_without_a_word(tmp_path):
    assert written(tmp_path, power=14, interval=3.5) == (14, 3.5, "")


def test_the_command_warns_and_writes_what_was_asked_for(tmp_path):
    flags = ["--freq", "868.9e6", "--power", "20", "--interval", "2"]
    command = [*COMMAND, "generate", "--node", tmp_path, *flags]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert result.stderr.count("fastpolar: warning:") == 2
    assert "a duty cycle of 0.1%" in result.stdout
    assert "at 20 dBm, every 2 s" in result.stdout


@pytest.mark.parametrize("chip", CHIPS.values(), ids=list(CHIPS))
def test_a_chips_low_power_follows_the_table(chip):
    assert chip.low_power == chip.power_within(band_at(915e6).dbm)
