# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands that use a radio share."""

import contextlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, TextIO

import typer

from ..options.modulations import MODULATION_NAMES

CRYSTAL_ERROR = 120e-6
"""A cheap dongle's 100 ppm, and a node's 20."""
PPM_HELP = "By how much the radio's crystal is fast, in parts in a million."
BLIND_SEARCH = 0.45
"""Of the symbol rate, when the frequency is not known: enough for the default rate at 915 MHz."""


def _waveform(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Waveform")


@dataclass(frozen=True)
class Waveform:
    modulation: Annotated[str, _waveform(f"{MODULATION_NAMES}.")] = "bpsk"
    sps: Annotated[
        float, _waveform("Samples a symbol at --rate. A receiver takes fractions too.")
    ] = 4
    list_size: Annotated[int, _waveform("The decoder's: a power of two from 1 to 1024.")] = 8
    max_offset: Annotated[
        float | None,
        _waveform("The largest carrier offset to search for, in Hz; by default 120 ppm of --freq."),
    ] = None

    @property
    def sent_sps(self) -> int:
        if not float(self.sps).is_integer():
            raise ValueError(f"--sps is {self.sps:g}; a transmitter needs a whole number")
        return int(self.sps)

    def for_receiver(self, frequency: float | None, rate: float | None) -> dict[str, Any]:
        """The options of `packet_rx`, with a search as wide as cheap crystals need."""
        from ..modem.settings import received_waveform

        received_waveform(self.modulation, self.sps)
        if self.max_offset is not None:
            return vars(self)
        symbol_rate = (rate or 1) / self.sps
        needed = (
            CRYSTAL_ERROR * abs(frequency) if frequency and rate else BLIND_SEARCH * symbol_rate
        )
        # Any further out, much of a burst would lie outside what the source delivers.
        return vars(self) | {"max_offset": min(((rate or 1) - symbol_rate) / 2, needed)}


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
