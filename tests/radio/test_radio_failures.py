# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios that are busy, do not start, or stop. A failure that goes unnoticed hangs its test."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from gnuradio import fastpolar
from radio_link import CODE, COMMAND

SENT = [b"one", b"two", b"three"]
DEVICES = {"uhd": "type=soapy,driver=fastpolar", "soapy": "driver=fastpolar"}


@pytest.fixture
def station(tmp_path):
    """The command for a radio that hears three packets, and then has a fault."""
    sender = fastpolar.packet_tx(CODE)
    np.concatenate([sender.burst(each) for each in SENT]).tofile(tmp_path / "air")

    def arguments(library, fault):
        device = f"{DEVICES[library]},play={tmp_path / 'air'},buffer_seconds=1000,fault={fault}"
        return ["base-station", f"--{library}", device, "--freq", "1e9"]

    return arguments


def payloads(lines):
    return [bytes.fromhex(json.loads(line)["payload"]) for line in lines]


@pytest.mark.parametrize(
    ("library", "fault", "heard", "cause"),
    [
        ("uhd", "busy", [], "another program has the virtual radio"),
        ("soapy", "start", [], "did not start: the virtual radio has no stream to give"),
        ("uhd", "unplug", SENT, "the virtual radio was unplugged"),
        ("soapy", "unplug", SENT, "the virtual radio was unplugged"),
        ("soapy", "error", SENT, "STREAM_ERROR"),
        ("uhd", "freeze", SENT, "stopped giving samples"),
        ("soapy", "silence", SENT, "stopped giving samples"),
        ("uhd", "silence,fault_after=0", [], "gave no samples"),
    ],
)
def test_a_failure_ends_the_station_with_its_cause(run, station, library, fault, heard, cause):
    result = run(*station(library, fault))
    assert (result.returncode, payloads(result.stdout.splitlines())) == (1, heard)
    assert cause in result.stderr.splitlines()[-1]
    assert len(result.stderr.splitlines()) < 100


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("start", "no stream to give"), ("unplug", "unplugged"), ("silence", "the radio")],
)
def test_and_the_loopback_too(run, fault, cause):
    options = ["--virtual", "--freq", "1e9", "--args", f"fault={fault}", "--packets", "100000"]
    result = run("loopback", *options)
    assert result.returncode == 1
    assert cause in result.stderr.splitlines()[-1]


def test_retry_waits_for_a_radio_and_opens_it_again(isolated, station, tmp_path):
    (tmp_path / "air").rename(tmp_path / "later")
    command = [*isolated, *COMMAND, *station("uhd", "unplug"), "--retry"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            assert "trying again" in process.stderr.readline()
            (tmp_path / "later").rename(tmp_path / "air")
            assert payloads(process.stdout.readline() for _ in range(6)) == SENT * 2
        finally:
            process.send_signal(signal.SIGTERM)
        log = process.communicate(timeout=60)[1]
    assert process.returncode == 0
    assert "unplugged; trying again" in log
    assert "6 packets from" in log


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def radio_process_of(command):
    """`unshare` becomes the command, so the radio's process is its only child."""
    (child,) = Path(f"/proc/{command.pid}/task/{command.pid}/children").read_text().split()
    return int(child)


def has_ended(process):
    deadline = time.monotonic() + 60
    while is_running(process) and time.monotonic() < deadline:
        time.sleep(0.1)
    return not is_running(process)


@pytest.mark.parametrize(
    ("library", "number", "is_for_both", "status"),
    [
        ("uhd", signal.SIGINT, False, 0),
        ("soapy", signal.SIGTERM, False, 0),
        ("uhd", signal.SIGTERM, True, 0),  # As a service manager sends it.
        ("soapy", signal.SIGKILL, False, -signal.SIGKILL),
    ],
)
def test_a_signal_leaves_every_packet_and_no_process(
    isolated, station, library, number, is_for_both, status
):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*isolated, *COMMAND, *station(library, "none")], **pipes) as command:
        try:
            assert payloads(command.stdout.readline() for _ in SENT) == SENT
            radio = radio_process_of(command)
            for process in [radio] * is_for_both + [command.pid]:
                os.kill(process, number)
            rest, log = command.communicate(timeout=60)
        finally:
            command.kill()
    assert (command.returncode, rest) == (status, "")
    assert status or "3 packets from" in log
    assert has_ended(radio)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_stops_the_loopbacks_transmitter(isolated, number):
    options = ["--virtual", "--freq", "1e9", "--packets", "1000000"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*isolated, *COMMAND, "loopback", *options], **pipes) as command:
        try:
            assert "RX gain" in command.stdout.readline()
            radio = radio_process_of(command)
            command.send_signal(number)
            log = command.communicate(timeout=60)[1]
        finally:
            command.kill()
    assert command.returncode != 0
    assert "Traceback" not in log
    assert has_ended(radio)


def test_a_flowgraph_of_ones_own_gets_an_error(run):
    script = (
        "from gnuradio.fastpolar import PolarCode, base_station, radios\n"
        "args = radios.virtual_radio(fault='silence', fault_after=0.1)\n"
        "radio = radios.soapy_source(args, radios.Tuning(1e9, 1e6))\n"
        "list(base_station.BaseStation(radio, PolarCode(1024, 512)).packets())"
    )
    assert "RadioError: the radio stopped" in run(command=[sys.executable, "-c", script]).stderr
