# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands that use a radio share."""

import contextlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, TextIO

import typer

from ..codes.polar_code import PolarCode
from ..gmsk.format import DEFAULT_BIT_RATE
from ..options.modulations import GMSK, MODULATION_NAMES, MODULATIONS, is_gmsk
from ..support.arguments import one_of
from .option_groups import code_or_default

DEFAULT_SPS = 4
CRYSTAL_ERROR = 120e-6
"""A cheap dongle's 100 ppm, and a node's 20."""
PPM_HELP = "By how much the radio's crystal is fast, in parts in a million."
BLIND_SEARCH = 0.45
"""Of the symbol rate, when the frequency is not known: enough for the default rate at 915 MHz."""


def _waveform(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Waveform")


@dataclass(frozen=True)
class Waveform:
    modulation: Annotated[
        str, _waveform(f"{MODULATION_NAMES}; or {GMSK}, for sensor nodes with an FSK chip.")
    ] = "bpsk"
    sps: Annotated[
        float, _waveform("Samples a symbol at --rate, for PSK. A receiver takes fractions too.")
    ] = DEFAULT_SPS
    list_size: Annotated[
        int | None, _waveform("The decoder's: a power of two up to 1024; 8, or 32 for GMSK.")
    ] = None
    max_offset: Annotated[
        float | None,
        _waveform(
            "The largest carrier offset to search for, in Hz; by default 120 ppm of --freq, or "
            "40% of --rate for GMSK."
        ),
    ] = None
    bit_rate: Annotated[
        float | None, _waveform(f"Bits a second, for GMSK; {DEFAULT_BIT_RATE:g} by default.")
    ] = None

    def __post_init__(self) -> None:
        one_of("modulation", self.modulation.lower(), dict.fromkeys([*MODULATIONS, GMSK]))
        if is_gmsk(self.modulation) and self.sps != DEFAULT_SPS:
            raise ValueError("--sps is for PSK; for GMSK give --bit-rate")
        if not is_gmsk(self.modulation) and self.bit_rate is not None:
            raise ValueError(f"--bit-rate needs --modulation {GMSK}; for PSK give --sps")

    @property
    def gmsk_bit_rate(self) -> float:
        return DEFAULT_BIT_RATE if self.bit_rate is None else self.bit_rate

    def code_from(self, given: PolarCode | None) -> PolarCode | None:
        """None for GMSK."""
        if not is_gmsk(self.modulation):
            return code_or_default(given)
        if given is not None:
            raise ValueError("GMSK has a code of its own; leave out the options that choose one")
        return None

    def describe(self, code: PolarCode | None) -> str:
        return f"{self.modulation}, {code or f'{self.gmsk_bit_rate:.7g} b/s'}"

    @property
    def sent_sps(self) -> int:
        if not float(self.sps).is_integer():
            raise ValueError(f"--sps is {self.sps:g}; a transmitter needs a whole number")
        return int(self.sps)

    def for_receiver(self, frequency: float | None, rate: float | None) -> dict[str, Any]:
        """The options of its receiver block, with a search as wide as cheap crystals need."""
        options = (
            self._for_gmsk(rate) if is_gmsk(self.modulation) else self._for_psk(frequency, rate)
        )
        given = {"list_size": self.list_size, "max_offset": self.max_offset}
        return options | {name: value for name, value in given.items() if value is not None}

    def _for_gmsk(self, rate: float | None) -> dict[str, Any]:
        from ..modem.gmsk import search_reach
        from ..modem.settings import samples_a_bit

        if rate is None:
            raise ValueError("GMSK needs the recording's sample rate: give --rate")
        samples_a_bit(self.gmsk_bit_rate, rate)
        return {"bit_rate": self.gmsk_bit_rate, "max_offset": search_reach(None, rate)}

    def _for_psk(self, frequency: float | None, rate: float | None) -> dict[str, Any]:
        from ..modem.settings import received_waveform

        received_waveform(self.modulation, self.sps)
        symbol_rate = (rate or 1) / self.sps
        needed = (
            CRYSTAL_ERROR * abs(frequency) if frequency and rate else BLIND_SEARCH * symbol_rate
        )
        # Any further out, much of a burst would lie outside what the source delivers.
        reach = min(((rate or 1) - symbol_rate) / 2, needed)
        return {"modulation": self.modulation, "sps": self.sps, "max_offset": reach}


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
