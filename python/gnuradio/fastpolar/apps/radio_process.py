# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a radio's flowgraph in a process of its own.

When their device fails, drivers hang, or abort the whole process, and most cannot open it again
until that process has ended. From outside, each of these is just an error.
"""

import contextlib
import os
import re
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable
from multiprocessing.connection import Connection, Pipe
from typing import IO, Any

from ..sources.watchdog import RadioError

Job = Callable[[threading.Event], Iterable[Any]]
"""It ends soon after the event is set. The job and what it gives must be fit for pickle."""

POLL_SECONDS = 0.1
HEARTBEAT_SECONDS = 1.0
UNANSWERED_SECONDS = 10.0
STOP_SECONDS = 5.0
LOG_ERROR = re.compile(r"(?:what\(\):|error:|\[(?:ERROR|CRITICAL|FATAL)\])(?!.*flows occurred)(.+)")
ABORT = "terminate reached from thread"
"""GNU Radio follows this line with the exception's text, and then with a backtrace."""
BACKTRACE = re.compile(r"0x[0-9a-f]+:")
LONGEST_LINE = 1000
REPEAT_SECONDS = 1.0
CAUSE_SECONDS = 15.0
"""An older line of the log is not taken for the cause of a failure."""


class _Log(threading.Thread):
    """Passes on what the drivers print, and remembers the last error in it."""

    def __init__(self, output: IO[bytes]) -> None:
        super().__init__(daemon=True)
        self._output = output
        self._last = "", 0.0
        self.start()

    def run(self) -> None:
        previous, printed = "", 0.0
        while data := self._output.readline(LONGEST_LINE):
            line = re.sub(r"\x1b\[[\d;]*m", "", data.decode(errors="replace")).rstrip()
            if BACKTRACE.match(line):
                continue
            # GNU Radio repeats a driver's error as fast as it can call the driver.
            if line != previous or time.monotonic() > printed + REPEAT_SECONDS:
                printed = time.monotonic()
                with contextlib.suppress(OSError, ValueError):
                    print(line, file=sys.stderr, flush=True)
            if ABORT in previous:
                self._last = line, time.monotonic()
            elif error := LOG_ERROR.search(line):
                self._last = error[1].rpartition("]: ")[2].strip(), time.monotonic()
            previous = line

    def explaining(self, failure: str) -> RadioError:
        self.join(timeout=1)
        cause, logged = self._last
        is_news = cause and cause not in failure and time.monotonic() - logged < CAUSE_SECONDS
        return RadioError(f"{failure}: {cause}" if is_news else failure)


def _messages(
    channel: Connection, stop: threading.Event, opening_seconds: float
) -> Generator[Any, None, None]:
    """Until the job ends. Counting polls leaves out the time in which nobody listened."""
    is_open = is_stopping = False
    waited = 0.0
    while True:
        if stop.is_set() and not is_stopping:
            if not is_open:
                return
            is_stopping, waited = True, 0
            with contextlib.suppress(ConnectionError):  # What it sent before it died is still due.
                channel.send("stop")
        if not channel.poll(POLL_SECONDS):
            waited += POLL_SECONDS
            if is_stopping and waited > STOP_SECONDS:
                return
            if waited > (limit := UNANSWERED_SECONDS if is_open else opening_seconds):
                raise RadioError(f"the radio's driver did not answer in {limit:g} seconds")
            continue
        kind, content = channel.recv()
        if kind == "end":
            return
        if kind == "error":
            raise content
        if kind == "item":
            is_open = True
            yield content
        if is_open and (kind == "item" or not is_stopping):
            waited = 0


def run_apart(
    job: Job, stop: threading.Event, opening_seconds: float
) -> Generator[Any, None, None]:
    """Gives what the job gives, and raises what it raises. Its first item says that it is open."""
    ours, theirs = Pipe()
    command = [sys.executable, "-c", f"import {__name__} as job; job.serve({theirs.fileno()})"]
    with theirs:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pass_fds=[theirs.fileno()],
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"},
            start_new_session=True,  # Ctrl-C is for us to handle.
        )
    assert process.stdout is not None
    log, failure = _Log(process.stdout), None
    try:
        ours.send(job)
        yield from _messages(ours, stop, opening_seconds)
    except RadioError as error:
        failure = str(error)
    except (EOFError, ConnectionError):
        failure = None if stop.is_set() else "the radio failed, and its driver crashed"
    finally:
        # With the channel closed it stops the radio and ends, if it still can.
        ours.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(timeout=STOP_SECONDS / 2)
        process.kill()
        process.wait()
        log.join(timeout=1)
    if failure:
        raise log.explaining(failure)


def _failure_of(
    job: Job, stop: threading.Event, send: Callable[[str, object], None]
) -> Exception | None:
    try:
        for item in job(stop):
            send("item", item)
    except (ValueError, OSError, ImportError) as error:
        return error
    except Exception as error:
        traceback.print_exc()
        return RadioError(f"the radio failed: {error}")
    return None


def serve(descriptor: int) -> None:
    """The other process."""
    channel, stop = Connection(descriptor), threading.Event()
    job: Job = channel.recv()
    # A service manager signals every process of a service; the command then asks us to stop.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    signal.signal(signal.SIGINT, signal.default_int_handler)

    sending = threading.Lock()

    def send(kind: str, content: object = None) -> None:
        with sending, contextlib.suppress(ConnectionError):  # The thread below sees to that.
            channel.send((kind, content))

    def keep_in_touch() -> None:
        """A driver that hangs in a call from Python holds up this thread too."""
        with contextlib.suppress(EOFError, OSError):
            while True:
                if channel.poll(HEARTBEAT_SECONDS):
                    channel.recv()
                    stop.set()
                send("heartbeat")
        # The command has gone.
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(STOP_SECONDS)
        os._exit(1)

    with contextlib.suppress(KeyboardInterrupt):
        threading.Thread(target=keep_in_touch, daemon=True).start()
        failure = _failure_of(job, stop, send)
        # The command goes once it has the last message, and nothing is left to interrupt.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if failure is None:
            send("end")
            return
        send("error", failure)
    # The destructors of a radio that has failed would hang or abort.
    os._exit(0)
