# SPDX-License-Identifier: GPL-3.0-or-later
"""Overflows, clipping and the choice of gain and tuning, as the base station deals with them."""

import json
import signal
import subprocess
from unittest.mock import Mock

import numpy as np
import pytest
from gnuradio import fastpolar
from gnuradio.fastpolar.sources import radios
from radio_link import CODE, COMMAND

from fastpolar.modem.addresses import ADDRESS

RATE, PERIOD = 100_000, 0.1


def air(path, amplitudes):
    """Node 1 sends a packet in each period."""
    sender, rng = fastpolar.packet_tx(CODE), np.random.default_rng(0)
    slots = 1e-3 * rng.standard_normal((len(amplitudes), 2 * round(RATE * PERIOD)), "f").view("F")
    for sequence, amplitude in enumerate(amplitudes):
        burst = sender.burst(ADDRESS.pack(1, sequence))
        slots[sequence, 2000:][: len(burst)] += amplitude * burst
    slots.tofile(path)
    return slots


def listen(isolated, last_sequence, *options):
    """The records up to a packet, and the log."""
    command = [*isolated, *COMMAND, "base-station", "--freq", "1e8", "--rate", str(RATE), *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--duration", "30"], **pipes) as station:
        records = []
        for line in station.stdout:
            records.append(json.loads(line))
            if records[-1]["sequence"] >= last_sequence:
                break
        station.send_signal(signal.SIGTERM)
        return records, station.communicate()[1]


@pytest.mark.parametrize(
    ("library", "stamp_scale", "tolerance"),
    [("--uhd", 1, 1e-3), ("--soapy", 2, 1e-3), ("--soapy", 0, 0.7)],
)
def test_an_overflow_leaves_the_time_true_and_the_node_blameless(
    isolated, tmp_path, library, stamp_scale, tolerance
):
    air(tmp_path / "air", [1] * 16)
    radio = (
        f"type=soapy,driver=fastpolar,play={tmp_path / 'air'},buffer_seconds=1000,"
        f"overflow_after=0.5,overflow_seconds=0.8,stamp_scale={stamp_scale}"
    )
    records, log = listen(isolated, 15, library, radio, "--gain", "20")
    starts = [record["time"] - PERIOD * record["sequence"] for record in records]
    assert starts == pytest.approx([starts[0]] * len(records), abs=tolerance)
    assert sum(record["lost"] for record in records) == 0
    assert sum(record.get("lost_by_station", 0) for record in records) == 16 - len(records) >= 8
    assert "lost in an overflow, once so far" in log
    assert "lost in an overflow once" in log.splitlines()[-1]


@pytest.mark.parametrize(
    ("stamp_of", "tolerance"),
    [
        (lambda true, counted: 50 + true, 1e-6),
        (lambda true, counted: 50 + 2 * true, 1e-6),
        (lambda true, counted: 50 + 1000 * true, 0.01),
        (lambda true, counted: 50 + counted, 0.01),
        (lambda true, counted: 0, 0.01),
        (lambda true, counted: None, 0.01),
    ],
    ids=["true", "doubled", "far ahead", "without the loss", "reset", "none"],
)
def test_the_clock_survives_any_stamps_and_late_samples(stamp_of, tolerance):
    from gnuradio.fastpolar.apps.stream_clock import Segment, StreamClock

    clock, rng = StreamClock(Segment(0, 50, RATE)), np.random.default_rng(0)
    samples = lost = 0
    for _ in range(20):
        for _ in range(200):
            samples += 1000
            clock.note_arrival(samples, 7000 + samples / RATE + lost + rng.exponential(0.05))
        assert clock.segment.time_of(samples) == pytest.approx(
            50 + samples / RATE + lost, abs=tolerance
        )
        lost += rng.uniform(0.01, 3)
        true = samples / RATE + lost
        clock.resume(samples, stamp_of(true, samples / RATE), RATE, 7000 + true + 0.5)


def test_clipping_after_the_first_packet_is_reported_and_not_blamed_on_the_node(tmp_path):
    # A neighbour drowns packet 2, and the node itself fails to send packet 5.
    slots = air(tmp_path / "air.cf32", [0.1, 0.1, 0.1, 0.1, 0.1, 0, 0.1])
    slots[2] += 50 * np.random.default_rng(1).standard_normal(2 * slots.shape[1], "f").view("F")
    np.clip(slots.view("f"), -1, 1).tofile(tmp_path / "air.cf32")
    options = ["--recording", tmp_path / "air.cf32", "--rate", str(RATE)]
    result = subprocess.run([*COMMAND, "base-station", *options], capture_output=True, text=True)
    records = map(json.loads, result.stdout.splitlines())
    losses = {each["sequence"]: (each["lost"], each.get("lost_by_station")) for each in records}
    assert losses == {0: (0, None), 1: (0, None), 3: (0, 1), 4: (0, None), 6: (1, None)}
    assert "The input is clipping, once so far: lower the gain" in result.stderr
    assert "the input clipped once" in result.stderr.splitlines()[-1]


def test_a_short_outage_does_not_excuse_a_long_silence():
    from gnuradio.fastpolar.apps.outages import Outages

    assert Outages(overflows=1, seconds=25).explain(missed=99, elapsed=1000) == 4
    assert Outages(reopenings=1).explain(missed=99, elapsed=1000) == 99


def test_a_full_scale_signal_and_clicks_are_not_clipping():
    from fastpolar.modem.measures import is_clipped

    tone = np.exp(0.1j * np.arange(4096)).astype("F")
    clicks = np.where(np.arange(4096) % 100, 0.1 * tone, 1 + 1j).astype("F")
    assert not any(map(is_clipped, [tone, 5 * tone, clicks, np.nan * tone]))
    assert is_clipped(np.clip(1.1 * tone.view("f"), -127.4 / 128, 127.6 / 128).view("F"))


@pytest.mark.parametrize("given", [[], ["--gain", "30"]])
def test_the_gain_backs_off_unless_it_was_given(isolated, tmp_path, given):
    air(tmp_path / "air", [1] * 4)
    radio = f"driver=fastpolar,play={tmp_path / 'air'},buffer_seconds=1000,attenuation=20"
    _, log = listen(isolated, 2, "--soapy", radio, *given)
    assert "The input is clipping" in log
    assert ("The gain is now 24 dB" in log) == (not given)


def test_a_step_of_the_gain_is_not_diagnosed_as_a_burst(run):
    radio = ["--uhd", "type=soapy,driver=fastpolar", "--freq", "1e8", "--rate", str(RATE)]
    log = run("base-station", *radio, "--duration", "2").stderr
    assert "for sensitivity" in log
    assert "No packet was heard: there is silence" in log


def test_the_gain_rises_as_far_as_the_noise_and_the_loudest_burst_allow():
    from gnuradio.fastpolar.sources.gain_control import GainControl, GainRange

    gains = []
    control = GainControl(GainRange(0, 20, 60, gains.append), sample_rate=1000)

    def hear(seconds, loudest_db):
        """The noise is at -70.5 dB of full scale at the lowest gain."""
        for level in [loudest_db, -70.5] * (2 * seconds):
            amplitude = 10 ** ((level + gains[-1]) / 20)
            control.add(np.full(256, min(amplitude, 1), "F"), has_clipped=amplitude > 1)

    hear(5, -70.5)
    assert gains == [20, 45]
    hear(200, -32.5)
    assert gains == [20, 45, 39, 33, 27]
    hear(130, -40.5)
    assert gains[5:] == [34]


def radio_with(**stages):
    radio, stages[None] = Mock(), sum(stages.values())
    radio.list_gains.return_value = list(filter(None, stages))
    radio.get_gain_range = lambda channel, name=None: Mock(
        minimum=lambda: 0, maximum=lambda: stages[name]
    )
    return radio


def test_each_kind_of_radio_gets_its_own_range_of_gains():
    assert radios.soapy_gains(radio_with(TUNER=49.6)).first == 49.6
    assert radios.soapy_gains(radio_with(LNA=40, AMP=14, VGA=62)).highest == 102
    assert radios.soapy_gains(radio_with(IFGR=59, RFGR=9)) is None


@pytest.mark.parametrize("rate", [250e3, 1e6, 1.024e6, 2.4e6])
def test_the_dc_lies_clear_of_gmsk_nodes_and_the_search_inside_the_samples(rate):
    shift = radios.Tuning(868.3e6, rate).for_bursts(15625, 0.4 * rate).shift(rate)
    assert shift == pytest.approx(0.1 * rate)
