# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands hear through a cheap dongle, whose crystal is off and which has a spur."""

import json
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import fastpolar
from radio_link import CODE, COMMAND
from scipy.signal import resample_poly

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


def test_the_virtual_radio_has_a_crystal_error_unless_it_is_given_an_offset(run):
    radio = ["--virtual", "--args", "buffer_seconds=1000", "--freq", "2.4e9"]
    record = json.loads(run("loopback", *radio, "--packets", "5", "--json").stdout)
    assert record["frequency_offset"] == pytest.approx(300 + 2 * 2400, abs=30)


def test_a_loopback_survives_a_poor_radio(run):
    flaws = "crystal_ppm=-100,echoes=0.7@8+0.4@21,spur_db=-50,spur_frequency=-2e5,image_db=-20"
    radio = ["--virtual", "--args", f"buffer_seconds=1000,{flaws}", "--modulation", "qpsk"]
    result = run("loopback", *radio, "--freq", "915e6", "--packets", "20", "--json")
    record = json.loads(result.stdout)
    assert (record["received"], record["frequency_offset"]) == (20, pytest.approx(-91200, abs=50))


@pytest.mark.parametrize(("driver", "more"), [("--soapy", ""), ("--uhd", "type=soapy,")])
def test_tuning_off_centre_leaves_the_offset_true(run, tmp_path, driver, more):
    rng = np.random.default_rng(1)
    samples = np.concatenate([fastpolar.packet_tx(CODE, "bpsk", 8).burst(each) for each in SENT])
    (samples + noise(rng, len(samples), 10, 8)).tofile(tmp_path / "air.cf32")
    radio = f"{more}driver=fastpolar,buffer_seconds=1000,play={tmp_path / 'air.cf32'}"
    options = ["--freq", "868.3e6", "--sps", "8", "--max-offset", "1e4"]
    result = run("base-station", driver, radio, *options, "--duration", "2")
    offsets = [json.loads(line)["frequency_offset"] for line in result.stdout.splitlines()]
    assert offsets == pytest.approx([300 + 2 * 868.3] * len(SENT), abs=60), result.stderr


# Prints where the local oscillator is, from a spur at a known distance from it.
OSCILLATOR = """
import sys, numpy as np
from gnuradio import blocks, gr
from gnuradio.fastpolar.sources import radios

tuning = radios.Tuning(1e9, 1e6, ppm=50).for_bursts(1e5, 2e4)
radio = getattr(radios, sys.argv[1])(radios.virtual_radio(spur_db=-20, spur_frequency=-3e5), tuning)
graph, sink = gr.top_block(), blocks.vector_sink_c()
graph.connect(radio, blocks.head(8, 10000), sink)
graph.run()
spur = np.fft.fftfreq(10000, 1e-6)[np.abs(np.fft.fft(sink.data())).argmax()]
centre = radio.get_center_freq(0) if "usrp" in sys.argv[1] else radio.get_frequency(0)
print(centre + spur + 3e5 - 1e9)
"""


@pytest.mark.parametrize(("source", "beside"), [("usrp_source", 600e3), ("soapy_source", 96.25e3)])
def test_the_oscillator_lies_beside_the_band_and_allows_for_the_crystal(run, source, beside):
    result = run(source, command=[sys.executable, "-c", OSCILLATOR])
    assert float(result.stdout) == pytest.approx(beside - 50e3, abs=100), result.stderr


def test_a_radio_that_lacks_the_rate_runs_at_another(run, tmp_path):
    samples = fastpolar.packet_tx(CODE, "bpsk", 5).burst(SENT[0])
    resample_poly(samples, 4, 3).astype(np.complex64).tofile(tmp_path / "air.cf32")
    radio = f"driver=fastpolar,frequency_offset=0,play={tmp_path / 'air.cf32'}"
    # Its least rate is 1e4.
    options = ["--freq", "1e8", "--rate", "7500", "--sps", "5", "--max-offset", "0"]
    assert (
        heard(run("base-station", "--soapy", radio, *options, "--duration", "2").stdout) == SENT[:1]
    )
