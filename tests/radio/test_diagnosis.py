# SPDX-License-Identifier: GPL-3.0-or-later
"""When no packet is heard, the user is told what is there instead."""

import json
import subprocess
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
import yaml
from gnuradio import fastpolar
from radio_link import CODE, COMMAND, pdu
from scipy.signal import resample_poly

from fastpolar import PolarCode
from fastpolar.modem import Transmitter
from fastpolar.modem.channel import Offsets, noise
from fastpolar.modem.sought import Sought
from fastpolar.modem.survey import Survey

RATE = 1e6
CAUSES = ["silence", "clipping", "strong carrier", "outside the search", "another symbol rate"]


def air(snr_db=10, hertz=0, sps=4, code=CODE, modulation="bpsk", bursts=3):
    """A few bursts in a long stream."""
    rng = np.random.default_rng(2)
    sender = Transmitter(code, modulation, sps)
    sent = [np.pad(sender.burst(rng.bytes(60)), (60_000, 40_000)) for _ in range(bursts)]
    samples = Offsets(frequency=hertz / RATE).apply(np.concatenate([*sent, np.zeros(300_000, "F")]))
    return 0.05 * (samples + noise(rng, len(samples), snr_db, sps))


def clipped(samples):
    return np.clip(samples.view(np.float32), -1, 1).view(np.complex64)


def with_tone(samples, amplitude, hertz):
    return samples + amplitude * np.exp(2j * np.pi * hertz / RATE * np.arange(len(samples)))


def with_clicks(samples):
    return samples + 0.8 * (np.arange(len(samples)) % 1000 == 0) * (np.arange(len(samples)) > 3.2e5)


def as_a_dongle_gives_them(samples):
    return ((np.floor(samples.view(np.float32) * 128) + 0.5) / 128).view(np.complex64)


def described(samples, **sought):
    survey = Survey(Sought(CODE, sample_rate=RATE, max_offset=104e3, **sought))
    for piece in np.array_split(samples.astype(np.complex64), 37):
        survey.add(piece)
    return survey.describe()


CASES = {
    "zeros": (lambda: np.zeros(9000), "silence"),
    "NaN": (lambda: np.full(9000, np.nan), "silence"),
    "noise": (lambda: air(bursts=0), "silence, with only noise at -36 dB"),
    "a few samples": (lambda: air(bursts=0)[:5], "silence"),
    "too little gain": (lambda: as_a_dongle_gives_them(air(bursts=0) / 20), "silence"),
    "noise and the radio's DC": (lambda: air(bursts=0) + 0.1, "silence"),
    "a few steps on DC": (lambda: as_a_dongle_gives_them(air(bursts=0) / 20 + 0.1), "silence"),
    "the radio's own spur": (
        lambda: with_tone(air(bursts=0), 0.2, 1e3),
        "silence, with only noise at -36 dB of full scale and a carrier",
    ),
    "too much gain": (lambda: clipped(100 * air(bursts=0)), "clipping"),
    "a carrier": (lambda: with_tone(air(bursts=0), 0.5, -60e3), "strong carrier lies at -60.1 kHz"),
    "far bursts": (lambda: air(3, 260e3), "+260.0 kHz, outside the search of ±104.0 kHz"),
    "far, strong bursts": (lambda: air(40, -420e3), "-420.0 kHz, outside the search"),
    "slower bursts": (lambda: air(5, 80e3, 8), "another symbol rate, 125 kBd, with 8 "),
    "faster bursts": (lambda: air(5, sps=2), "another symbol rate, 500 kBd"),
    "a dongle's rate": (lambda: resample_poly(air(), 128, 125), "another symbol rate, 244.1 kBd"),
    "an odd rate": (lambda: resample_poly(air(15), 173, 50), "another symbol rate, 72.2"),
    "a slightly wrong rate": (lambda: resample_poly(air(), 201, 200), "another symbol rate, 248.8"),
    "far slower bursts": (lambda: air(25, sps=100), "another symbol rate, 9.99"),
    "far bursts and clicks": (lambda: with_clicks(air(8, 260e3)), "outside the search"),
    "weak bursts": (lambda: air(-2.5), "raise the gains"),
    "another code": (lambda: air(15, code=PolarCode(1024, 600)), "the same code"),
    "another modulation": (lambda: air(modulation="qpsk"), "check --modulation"),
    "another system": (lambda: air(20)[::-1], "no preamble of ours"),
}


@pytest.mark.parametrize("name", CASES)
def test_the_cause_is_named_and_no_other(name):
    make, words = CASES[name]
    line = described(make())
    assert words in line
    assert [cause for cause in CAUSES if cause in line] == [c for c in CAUSES if c in words]


def test_several_causes_are_all_named():
    line = described(with_tone(air(10, 300e3), 0.3, 20e3))
    assert "outside the search" in line
    assert "strong carrier" in line


def test_frequencies_count_from_the_nodes_and_not_from_the_radios_centre():
    assert "+300.0 kHz, outside" in described(air(10, 150e3), centre=-150e3)


def test_the_base_station_says_it_at_the_end(tmp_path):
    air(10, 260e3).tofile(tmp_path / "air.cf32")
    options = ["--recording", tmp_path / "air.cf32", "--rate", "1e6", "--freq", "868e6"]
    command = [*COMMAND, "base-station", *options]
    result = subprocess.run(command, capture_output=True, text=True)
    assert "No packet was heard: bursts lie at +260.0 kHz, outside the search" in result.stderr
    # The crystal is slow, so bursts seem higher than they are.
    result = subprocess.run([*command, "--ppm", "-300"], capture_output=True, text=True)
    offsets = [json.loads(line)["frequency_offset"] for line in result.stdout.splitlines()]
    assert offsets == pytest.approx([260e3 - 300 * 868] * 3, abs=50)
    assert "No packet" not in result.stderr


def test_the_base_station_says_it_while_it_listens_to_a_radio(run):
    radio = ["--soapy", "driver=fastpolar,buffer_seconds=1000", "--freq", "868e6", "--gain", "60"]
    result = run("base-station", *radio, "--duration", "6.5")
    assert "No packet yet: the input is clipping" in result.stderr
    assert "No packet was heard: the input is clipping" in result.stderr


@pytest.mark.parametrize(
    ("radio", "cause"),
    [("attenuation=150", "silence"), ("crystal_ppm=300", "kHz, outside the search")],
)
def test_the_loopback_says_it(run, radio, cause):
    options = ["--args", f"{radio},buffer_seconds=1000", "--tx-gain", "0", "--rx-gain", "0"]
    result = run("loopback", "--virtual", "--freq", "915e6", *options, "--packets", "3")
    assert result.returncode == 1
    assert cause in result.stderr.splitlines()[-1]


def test_the_monitor_counts_losses_and_then_says_why(monkeypatch):
    monitor = fastpolar.link_monitor(CODE, sample_rate=RATE)
    assert monitor.summary() == "Waiting for packets"
    monkeypatch.setattr(time, "monotonic", lambda: 0)
    for number in range(20):
        monitor._note_sent(pdu(bytes([number])))
        monitor._note_received(pdu(bytes([number] if number % 4 else [99])))
    monitor._note_sent(pmt.PMT_T)
    assert monitor.summary() == "25% of the last 20 packets were lost"
    for number in range(10):
        monitor._note_sent(pdu(bytes([number])))
    monkeypatch.setattr(time, "monotonic", lambda: 2)
    monitor._give_up_on_late()
    monitor.work([air(10, 50e3)], [])
    assert monitor.summary().startswith("No packet comes back: bursts lie at +50.0 kHz")


@pytest.mark.parametrize(
    ("name", "block", "fields"),
    [
        ("far bursts", "packet_rx", ["Max Carrier Offset"]),
        ("slower bursts", "packet_rx", ["Samples/Symbol", "Sample Rate"]),
        ("another modulation", "packet_rx", ["Modulation"]),
        ("another system", "gmsk_packet_rx", ["Polar GMSK Receiver"]),
    ],
)
def test_the_monitors_advice_names_the_fields_of_grc(monkeypatch, name, block, fields):
    monitor = fastpolar.link_monitor(CODE, sample_rate=RATE)
    monkeypatch.setattr(time, "monotonic", lambda: 0)
    for number in range(10):
        monitor._note_sent(pdu(bytes([number])))
    monkeypatch.setattr(time, "monotonic", lambda: 2)
    monitor.work([CASES[name][0]().astype(np.complex64)], [])
    advice = " ".join(monitor.summary().split())
    definition = Path(fastpolar.__path__[0], f"grc/fastpolar_{block}.block.yml").read_text()
    definition = yaml.safe_load(definition)
    labels = [each["label"] for each in (definition, *definition["parameters"])]
    assert "--" not in advice
    assert [field for field in fields if field in advice and field in labels] == fields
