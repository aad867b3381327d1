# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands hear through a cheap dongle, whose crystal is off and which has a spur."""

import json
import subprocess

import numpy as np
import pytest
from gnuradio import fastpolar
from radio_link import CODE, COMMAND

from fastpolar.cli.radio_options import Waveform
from fastpolar.modem.channel import Offsets, noise

FREQUENCY, RATE = 868.3e6, 1e6
SENT = [bytes([0, 1, 0, number]) for number in range(5)]


def dongle(path, ppm):
    sender, rng = fastpolar.packet_tx(CODE), np.random.default_rng(1)
    crystal = Offsets(frequency=ppm * 1e-6 * FREQUENCY / RATE, clock=ppm * 1e-6)
    samples = crystal.apply(np.concatenate([sender.burst(each) for each in SENT]))
    samples += 1.6 * np.exp(2j * np.pi * 250 / RATE * np.arange(len(samples)))
    (0.1 * (samples + noise(rng, len(samples), 3, 4))).tofile(path)
    return str(path)


def heard(output):
    return [bytes.fromhex(json.loads(line)["payload"]) for line in output.splitlines()]


@pytest.mark.parametrize(
    ("name", "ppm", "options", "expected"),
    [
        ("air.cf32", 100, [], SENT),
        ("air.cf32", -100, ["--rate", "1e6", "--freq", "868.3e6"], SENT),
        ("gqrx_20240101_120000_868300000_1000000_fc.raw", 119, [], SENT),
        ("air.cf32", 300, ["--rate", "1e6", "--max-offset", "3e5"], SENT),
        ("air.cf32", 100, ["--rate", "1e6", "--max-offset", "0"], []),
    ],
)
def test_a_recording_is_searched_as_far_as_it_needs(tmp_path, name, ppm, options, expected):
    command = [*COMMAND, "base-station", "--recording", dongle(tmp_path / name, ppm), *options]
    assert heard(subprocess.check_output(command, text=True)) == expected


def test_a_radio_needs_no_option(run, tmp_path):
    air = dongle(tmp_path / "air.cf32", -100)
    radio = f"driver=fastpolar,buffer_seconds=1000,attenuation=40,play={air}"
    result = run("base-station", "--soapy", radio, "--freq", str(FREQUENCY), "--duration", "3")
    assert heard(result.stdout) == SENT


def test_a_loopback_needs_no_option(run):
    radio = ["--virtual", "--args", "buffer_seconds=1000,frequency_offset=91500,clock_ppm=100"]
    result = run("loopback", *radio, "--freq", "915e6", "--packets", "10", "--json")
    record = json.loads(result.stdout)
    assert (record["received"], record["frequency_offset"]) == (10, pytest.approx(91500, abs=50))


def test_the_default_search_stays_inside_the_band():
    assert Waveform().for_receiver(5.8e9, 1e6)["max_offset"] == 375e3
