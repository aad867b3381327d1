# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a sensor node's side: its encoder in C, an Arduino sketch, and the chip's settings."""

import itertools
import math
import os
import re
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from importlib import resources
from pathlib import Path
from string import Template

from ...support.arguments import one_of
from .. import format
from .bands import BANDS, band_at
from .chips import CHIPS

__all__ = ["CHIPS", "DEFAULT_CHIP", "DEFAULT_FREQUENCY", "Node", "is_sketch_folder"]

DEFAULT_CHIP = "sx1262"
DEFAULT_FREQUENCY = 868.3e6
ADDRESS_BYTES = 4
TYPICAL_PAYLOAD_BYTES = 20
"""The duty cycle is worked out for this payload, which is the most that a 64-byte FIFO holds."""
DUTY_CYCLE_USED = 0.5
"""The share of its band's duty cycle that a node uses at most, by default."""
LEAST_PAUSE_SECONDS = 10
MOST_PAUSE_SECONDS = 4e6
"""The sketch counts milliseconds in 32 bits."""
POWER_DBM = 10
"""The default where the band allows it. Every chip has it."""
CRYSTAL_ERROR = 20e-6
HALF_BANDWIDTH = 0.55
"""In bit rates. Over 99% of a burst's power lies this close to its carrier."""
MODULES = {"rfm95": "sx1276", "rfm69hcw": "rfm69"}
"""Other names under which the chips are sold."""


def _filled(template: str, **fields: object) -> str:
    text = resources.files(__name__).joinpath(f"{template}.in").read_text(encoding="utf-8")
    return Template(text).substitute(fields)


def _in_hex(values: Iterable[int]) -> str:
    return ", ".join(f"{value:#04x}" for value in values)


def encoder_files() -> dict[str, str]:
    """The C, by file name. It is the same for every chip."""
    fields = {
        "version": format.VERSION,
        "spare_bits": format.SPARE_BITS,
        "max_payload": format.MAX_PAYLOAD,
        "preamble_bits": 8 * len(format.PREAMBLE),
        "sync_word": _in_hex(format.SYNC_WORD),
        "sync_bits": 8 * len(format.SYNC_WORD),
        "marker": _in_hex(format.MARKER),
        "marker_symbols": 8 * len(format.MARKER),
        "second_marker": format.SECOND_MARKER,
        "bit_weights": ", ".join(map(str, format.BIT_WEIGHTS)),
        "multiplier": format.MULTIPLIER,
        "increment": format.INCREMENT,
        "crc_init": f"{format.CRC.init:#010x}",
        "crc_poly": f"{format.CRC.poly:#010x}",
        "body_bytes": "\n".join(
            f"    (length) <= {size.capacity} ? {size.body_bytes} : \\" for size in format.SIZES
        ),
        "sizes": "\n".join(
            f"    {{{size.capacity}, {size.body_bytes}, {size.seed}, {len(size.code_places)}, "
            f"{size.least_weight}}},"
            for size in format.SIZES
        ),
    }
    return {name: _filled(name, **fields) for name in ("fastpolar_node.h", "fastpolar_node.c")}


def is_sketch_folder(folder: Path) -> bool:
    """Whether its name is one that the Arduino sketch specification allows."""
    return bool(re.fullmatch(r"\w[\w.-]{0,62}(?<!\.)", folder.resolve().name, re.ASCII))


def _set_aside(path: Path) -> Path:
    """Under a name that the Arduino IDE does not compile."""
    names = (path.with_name(f"{path.name}.old{number}") for number in itertools.count(1))
    return path.rename(next(name for name in names if not os.path.lexists(name)))


class Node:
    """A node on one chip, at one frequency in Hz and one bit rate.

    `power` is in dBm, and `interval` is the pause between bursts in seconds. By default both keep
    to the frequency's band, and outside every band they are the most cautious. Whatever breaks a
    band's limits is listed in `breaches`, and gives a warning.
    """

    def __init__(
        self,
        chip: str = DEFAULT_CHIP,
        frequency: float = DEFAULT_FREQUENCY,
        bit_rate: float | None = None,
        power: int | None = None,
        interval: float | None = None,
    ) -> None:
        self.chip = one_of("the chip", MODULES.get(chip.lower(), chip.lower()), CHIPS)
        self.chip.check_frequency(frequency)
        self.frequency = frequency
        self.setting = self.chip.setting(bit_rate)
        self.band = band_at(frequency)
        self.burst_seconds = format.size_for(TYPICAL_PAYLOAD_BYTES).air_bits / self.setting.bit_rate
        self.power = self._default_power() if power is None else power
        self.chip.check_power(self.power)
        self.interval = self._default_interval() if interval is None else interval
        if not 0.001 <= self.interval <= MOST_PAUSE_SECONDS:
            raise ValueError(
                f"the interval is {self.interval:g} s; it must be from 0.001 to "
                f"{MOST_PAUSE_SECONDS:.0f} s"
            )
        self.breaches = list(self._breaches())
        for breach in self.breaches:
            warnings.warn(breach, stacklevel=2)

    def _default_power(self) -> int:
        return self.chip.power_within(min(self.band.dbm, POWER_DBM) if self.band else -math.inf)

    def _default_interval(self) -> int:
        duty_cycle = self.band.duty_cycle if self.band else min(each.duty_cycle for each in BANDS)
        seconds = math.ceil(self.burst_seconds / (DUTY_CYCLE_USED * duty_cycle))
        return max(seconds, LEAST_PAUSE_SECONDS)

    def _breaches(self) -> Iterator[str]:
        band, carrier = self.band, f"{self.frequency / 1e6:.9g} MHz"
        if band is None:
            nearest = min(BANDS, key=lambda each: each.distance_from(self.frequency))
            yield (
                f"{carrier} is outside every licence-free band that fastpolar knows, so sending "
                f"there may be illegal at any power; the nearest is {nearest} in {nearest.region}"
            )
            return
        margin = HALF_BANDWIDTH * self.setting.bit_rate + CRYSTAL_ERROR * self.frequency
        if not band.holds(self.frequency, margin):
            yield (
                f"a burst at {carrier} reaches outside the band of {band}; with its width and its "
                f"crystal's error, it must lie {math.ceil(margin / 1e3)} kHz inside the edges"
            )
        if self.power > band.dbm:
            least = self.chip.power_within(band.dbm)
            advice = (
                f"lower the power to {least} dBm"
                if least <= band.dbm
                else f"the {self.chip.title} cannot go below {least} dBm, so add an attenuator of "
                f"{math.ceil(self.power - band.dbm)} dB or choose another chip"
            )
            yield (
                f"a power of {self.power} dBm is over the limit of {band.power} ({band.dbm:g} dBm) "
                f"at {band} in {band.region}; {advice}"
            )
        shortest = self.burst_seconds * (1 / band.duty_cycle - 1)
        if self.interval < shortest:
            yield (
                f"an interval of {self.interval:g} s breaks the duty cycle of "
                f"{100 * band.duty_cycle:g}% at {band} in {band.region}; a payload of "
                f"{TYPICAL_PAYLOAD_BYTES} bytes needs {math.ceil(10 * shortest) / 10:g} s or more"
            )

    @property
    def limits(self) -> str:
        """A sentence that gives the limits of its band."""
        return f"{self.band.limits}." if self.band else "The limits at this frequency are unknown."

    @property
    def command(self) -> str:
        """That of a base station which receives it."""
        return (
            f"fastpolar base-station --soapy driver=rtlsdr --freq {self.frequency / 1e6:.9g}e6 "
            f"--modulation gmsk --bit-rate {self.setting.bit_rate:.7g}"
        )

    def _fields(self) -> dict[str, object]:
        chip, setting = self.chip, self.setting
        longest = [size for size in format.SIZES if size.body_bytes <= chip.fifo_bytes][-1]
        rules = " ".join([self.limits, *(f"WARNING: {breach}." for breach in self.breaches)])
        kilobits = setting.bit_rate * (1 + setting.headroom) / 1e3
        return vars(chip) | {
            "command": self.command,
            "megahertz": repr(self.frequency / 1e6),
            "power": self.power,
            "powers": chip.powers,
            "rules": textwrap.fill(rules, 100),
            "rules_comment": textwrap.indent(textwrap.fill(rules, 97), "// "),
            "rounding": " They are a little high, since RadioLib rounds down."
            * bool(setting.headroom),
            "kilobits": repr(round(kilobits, 7)),
            "kilohertz": repr(round(kilobits / 4, 7)),
            "burst_ms": round(1e3 * self.burst_seconds),
            "typical_payload": TYPICAL_PAYLOAD_BYTES,
            "interval": f"{self.interval:g}",
            "pause_ms": round(1e3 * self.interval),
            "most_payload": longest.capacity,
            "most_reading": longest.capacity - ADDRESS_BYTES,
            "bit_rate": f"{setting.bit_rate:.7g}",
            "deviation": f"{setting.deviation:.7g}",
            "index": f"{setting.index:.4f}",
            "preamble_bits": 8 * len(format.PREAMBLE),
            "sync_word": _in_hex(format.SYNC_WORD),
            "crystal_megahertz": f"{chip.crystal / 1e6:g}",
            "registers": "\n".join(
                f"| {name} | {value} ({value:#x}) |" for name, value in setting.registers.items()
            ),
        }

    def write(self, folder: Path) -> list[Path]:
        """Writes its files. Those that they would replace are renamed, and returned."""
        if folder.exists() and not folder.is_dir():
            raise ValueError(f"{folder} is a file; the node needs a folder")
        folder.mkdir(parents=True, exist_ok=True)
        fields = self._fields()
        files = encoder_files() | {
            # The Arduino IDE wants a sketch to have its folder's name.
            f"{folder.resolve().name}.ino": _filled("sketch.ino", **fields),
            "SETTINGS.md": _filled("SETTINGS.md", **fields),
        }
        kept = []
        for name, text in files.items():
            path, data = folder / name, text.encode()
            if path.exists() and path.read_bytes() != data:
                kept.append(_set_aside(path))
            path.write_bytes(data)
        return kept
