"""What the commands that use a radio share."""

import contextlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, TextIO

import typer


def _waveform(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Waveform")


@dataclass(frozen=True)
class Waveform:
    modulation: Annotated[str, _waveform("bpsk or qpsk.")] = "bpsk"
    sps: Annotated[int, _waveform("Samples a symbol.")] = 4
    list_size: Annotated[int, _waveform("The decoder's: a power of two from 1 to 256.")] = 8


@contextlib.contextmanager
def needing_blocks(command: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise OSError(
            f"{command} needs a module that is missing ({error}); `fastpolar doctor` gives the fix"
        ) from error


def reserve_stdout() -> TextIO:
    """Standard output, for results alone: GNU Radio's log, which goes there, is led to stderr."""
    sys.stdout.flush()
    results = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    return results
