# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a sensor node's side: its encoder in C, an Arduino sketch, and the chip's settings."""

import itertools
import math
import os
import re
from collections.abc import Iterable
from importlib import resources
from pathlib import Path
from string import Template

from ...support.arguments import one_of
from .. import format
from .chips import CHIPS

__all__ = ["CHIPS", "DEFAULT_CHIP", "DEFAULT_FREQUENCY", "Node", "is_sketch_folder"]

DEFAULT_CHIP = "sx1262"
DEFAULT_FREQUENCY = 868.3e6
ADDRESS_BYTES = 4
DUTY_CYCLE = 0.005
"""That of the sketch with a payload of 20 bytes, at most. It is half of the usual limit."""
LEAST_PAUSE_SECONDS = 10
POWER_DBM = 10
AMERICAN_BAND = (902e6, 928e6)
"""In the USA, a narrow signal that does not hop may have only about -1 dBm there."""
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
    """A node on one chip, at one frequency in Hz and one bit rate."""

    def __init__(
        self,
        chip: str = DEFAULT_CHIP,
        frequency: float = DEFAULT_FREQUENCY,
        bit_rate: float | None = None,
    ) -> None:
        self.chip = one_of("the chip", MODULES.get(chip.lower(), chip.lower()), CHIPS)
        self.chip.check_frequency(frequency)
        self.frequency = frequency
        self.setting = self.chip.setting(bit_rate)
        is_american = AMERICAN_BAND[0] <= frequency <= AMERICAN_BAND[1]
        self.power = self.chip.low_power if is_american else POWER_DBM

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
        burst_seconds = format.size_for(20).air_bits / setting.bit_rate
        kilobits = setting.bit_rate * (1 + setting.headroom) / 1e3
        return vars(chip) | {
            "command": self.command,
            "megahertz": repr(self.frequency / 1e6),
            "power": self.power,
            "rounding": " They are a little high, since RadioLib rounds down."
            * bool(setting.headroom),
            "kilobits": repr(round(kilobits, 7)),
            "kilohertz": repr(round(kilobits / 4, 7)),
            "burst_ms": round(1e3 * burst_seconds),
            "pause_ms": 1000 * max(math.ceil(burst_seconds / DUTY_CYCLE), LEAST_PAUSE_SECONDS),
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
