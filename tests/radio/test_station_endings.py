# SPDX-License-Identifier: GPL-3.0-or-later
"""However a base station's run ends, its records are whole and the command returns."""

import json
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from radio_link import COMMAND, wait_until

from fastpolar.cli import record_outlets
from fastpolar.cli.record_outlets import json_lines

RECORD = json.dumps({"format": 1, "payload": "00" * 20})


def python(script, *arguments, **more):
    """A script that hangs fails its test."""
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, timeout=30, **more)


SLOW_HANDLER = """
import signal, time
from gnuradio.fastpolar.apps.inbox import Inbox

inbox = Inbox()
signal.signal(signal.SIGALRM, lambda *_: time.sleep(0.2))
signal.setitimer(signal.ITIMER_REAL, 0.02)
assert not list(inbox.take(timeout=0.1))
"""

# The second signal comes while the handler of the first holds the event's lock.
NESTED_SIGNALS = """
import signal
from fastpolar.cli.commands.base_station import Stop

stop = Stop(None)
stop._cond.notify_all = lambda: signal.raise_signal(signal.SIGINT)
signal.raise_signal(signal.SIGTERM)
assert stop.is_set()
"""


@pytest.mark.parametrize("script", [SLOW_HANDLER, NESTED_SIGNALS], ids=["slow", "nested"])
def test_a_signals_handler_causes_no_hang(script):
    result = python(script)
    assert result.returncode == 0, result.stderr


def test_a_signal_ends_the_wait_for_a_silent_pipe(tmp_path):
    output = tmp_path / "packets.jsonl"
    options = ["--recording", "-", "--modulation", "gmsk", "--output", output]
    with subprocess.Popen([*COMMAND, "base-station", *options], stdin=subprocess.PIPE) as station:
        try:
            wait_until(output.exists)
            station.send_signal(signal.SIGTERM)
            assert station.wait(timeout=30) == 0
        finally:
            station.kill()


def test_the_table_of_the_largest_network_is_plain_text_with_every_node():
    from gnuradio.fastpolar.apps.nodes import Node, Roster
    from gnuradio.fastpolar.apps.outages import Outages

    from fastpolar.cli.node_table import node_table

    roster = Roster()
    roster.nodes = {number: Node(number, 0, packets=1) for number in reversed(range(65536))}
    feed = SimpleNamespace(has_rate=lambda: True, failures=lambda: 0, outages=Outages)
    for most_rows, count in (None, 65536), (5, 5):
        rows = node_table(roster, feed, most_rows).splitlines()[3:-2]
        assert [int(row.split()[0]) for row in rows] == list(range(count))


# A limit on the size of files cuts a write short, as a full disk does.
FULL_DISK = f"""
import resource, sys
from pathlib import Path
from fastpolar.cli.record_outlets import json_lines

resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))
with json_lines(Path(sys.argv[1])) as write:
    while True:
        write({RECORD!r})
"""


@pytest.mark.parametrize("mode", [None, "w", "a"])
def test_a_full_disk_is_named_and_leaves_whole_lines(tmp_path, mode):
    path = tmp_path / "packets.jsonl"
    if mode:
        path.write_text(RECORD[:30])
        with path.open(mode) as file:
            result = python(FULL_DISK, "-", stdout=file)
    else:
        result = python(FULL_DISK, path)
    assert f"cannot write to {'standard output' if mode else path}: " in result.stderr
    assert path.read_text() == f"{RECORD}\n" * 2


@pytest.mark.parametrize(
    ("tail", "kept"),
    [
        (RECORD[:1], ""),
        (RECORD[:-1], ""),
        (RECORD[:30] + "\0" * 500, ""),
        ("\0" * 500, ""),
        (RECORD, f"{RECORD}\n"),
        (RECORD + "\0", f"{RECORD}\n"),
    ],
    ids=["first byte", "last byte", "cut and zeros", "zeros", "whole", "whole and zeros"],
)
def test_a_record_that_an_earlier_run_left_unfinished_is_removed(tmp_path, recwarn, tail, kept):
    path = tmp_path / "packets.jsonl"
    path.write_text(f"{RECORD}\n{tail}")
    with json_lines(path) as write:
        write(RECORD)
    assert path.read_text() == f"{RECORD}\n{kept}{RECORD}\n"
    assert len(recwarn) == (tail.startswith("{") and not kept)


def test_the_other_outlets_get_every_record_when_one_fails():
    lines, published, stops = ["{}", "{ }"], [], []
    with json_lines(Path("/dev/full")) as write, pytest.raises(OSError, match="/dev/full"):
        record_outlets.distribute(lines, [write, published.append], lambda: stops.append(True))
    assert (published, stops) == (lines, [True])
