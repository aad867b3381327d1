# SPDX-License-Identifier: GPL-3.0-or-later
"""A real Dask scheduler and real workers, each a process on loopback."""

import json
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from fastpolar import PolarCode, simulate
from fastpolar.ldpc import LdpcCode
from fastpolar.simulation import Channel, Curve, read_results, workers

distributed = pytest.importorskip("distributed", reason="the extra 'dask' is not installed")

CODE = PolarCode(256, 128, design_ebn0=2)
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@pytest.fixture
def start(tmp_path):
    started = []

    def start_process(role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
        started.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return started[-1]

    yield start_process
    for process in started:
        process.kill()
        process.wait()


def test_losing_a_worker_or_the_scheduler_changes_no_total(start, tmp_path):
    note = tmp_path / "scheduler.json"
    scheduler = start("scheduler", "--port", "0", "--scheduler-file", note)
    wait_for(lambda: note.exists() and note.read_text().endswith("}"))
    address = json.loads(note.read_text())["address"]
    worker = [address, "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path]
    victim = start("worker", *worker, "--name", "victim")
    start("worker", *worker)
    out = tmp_path / "r.csv"
    codes = [CODE, Curve(LdpcCode.standard("802.11n-1/2"), ebn0=1.5)]

    with ThreadPoolExecutor(1) as thread:
        with distributed.Client(address, set_as_default=False) as watcher:
            watcher.wait_for_workers(2, timeout=180)
            # Frozen, it holds on to the chunk that it is given, however fast the machine is.
            victim.send_signal(signal.SIGSTOP)
            run = thread.submit(simulate, codes, 2.5, errors=500, scheduler=address, out=out)
            wait_for(lambda: run.done() or any(watcher.processing(["victim"]).values()))
            assert not run.done()
            victim.kill()
        first = run.result(timeout=180)
        assert first == simulate(codes, 2.5, errors=500)

        run = thread.submit(simulate, codes, 2.5, errors=10**6, scheduler=address, out=out)
        wait_for(lambda: run.done() or read_results(out)[0] != first[0])
        scheduler.kill()
        with pytest.raises(ConnectionError, match="lost the Dask scheduler"):
            run.result(timeout=180)
    saved = read_results(out)[0]
    assert [saved] == simulate(CODE, 2.5, errors=10**6, max_frames=saved.frames)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"no Dask scheduler answers at {address}"):
            simulate(CODE, 1, scheduler=address)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ValueError, match=r"gr-fastpolar\[dask\]"):
        simulate(CODE, 1, scheduler="tcp://127.0.0.1:1")


def test_a_worker_of_another_release_refuses():
    with pytest.raises(ValueError, match=r"this run needs 0\.1"):
        workers.run_chunk(workers.Chunk(Curve(CODE), Channel(), 1, 0, 1, 1, version="0.1"))
