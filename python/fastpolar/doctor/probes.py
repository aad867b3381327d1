# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs this folder's scripts in another process, perhaps of another Python."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

# A small board takes some ten seconds to import GNU Radio for the first time.
MOST_SECONDS = 30


@dataclass(frozen=True)
class Outcome:
    lines: list[str]
    """What it printed."""
    errors: str
    failure: str
    """The reason in one line, or empty if it ended well."""


def run_probe(python: Sequence[str], name: str) -> Outcome:
    # As text, since a script's own folder goes on its path, where our modules could hide others.
    command = [*python, "-c", Path(__file__).with_name(name).read_text()]
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, cwd="/", timeout=MOST_SECONDS
        )
        output, errors = done.stdout, done.stderr
        failure = f"it ends with status {done.returncode}" if done.returncode else ""
    except subprocess.TimeoutExpired as late:
        output, errors = late.stdout or b"", late.stderr or b""
        failure = f"it does not end in {MOST_SECONDS} s"
    lines, said = output.decode(errors="replace").splitlines(), errors.decode(errors="replace")
    return Outcome(lines, said, failure and (said.strip().rpartition("\n")[2] or failure))
