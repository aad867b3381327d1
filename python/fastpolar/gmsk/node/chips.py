# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio chips: the settings at which each has an index of 0.5, and how RadioLib drives it."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..format import DEFAULT_BIT_RATE

LEAST_BIT_RATE, MOST_BIT_RATE = 3906.25, 125_000
SEMTECH_CRYSTAL, TI_CRYSTAL = 32e6, 26e6


@dataclass(frozen=True)
class Setting:
    """What a chip's registers really give."""

    bit_rate: float
    deviation: float
    registers: dict[str, int]
    headroom: float = 0
    """RadioLib rounds down, so it is asked for this share more."""

    @property
    def index(self) -> float:
        return 2 * self.deviation / self.bit_rate


def _sx1262(bit_rate: float) -> list[Setting]:
    """Its steps are so fine that any rate will do. RadioLib rounds both registers down."""
    step = SEMTECH_CRYSTAL / 2**25
    divider, steps = int(32 * SEMTECH_CRYSTAL / bit_rate), int(bit_rate / 4 / step)
    registers = {"SetModulationParams: br": divider, "SetModulationParams: Fdev": steps}
    return [Setting(32 * SEMTECH_CRYSTAL / divider, steps * step, registers)]


def _sx1276(_: float) -> list[Setting]:
    """The divider times the steps of deviation must be 2^17, so both are powers of two."""
    return [
        Setting(
            SEMTECH_CRYSTAL / (2**17 // steps),
            steps * SEMTECH_CRYSTAL / 2**19,
            {"RegBitrate": 2**17 // steps, "RegFdev": steps},
        )
        for steps in (16 << doublings for doublings in range(6))
    ]


def _cc1101(_: float) -> list[Setting]:
    """Both are floating-point numbers, so each deviation has a bit rate of four times itself."""
    return [
        Setting(
            (256 + 32 * mantissa) * 2 ** (exponent + 8) * TI_CRYSTAL / 2**28,
            (8 + mantissa) * 2**exponent * TI_CRYSTAL / 2**17,
            {
                "MDMCFG4.DRATE_E": exponent + 8,
                "MDMCFG3.DRATE_M": 32 * mantissa,
                "DEVIATN": exponent << 4 | mantissa,
            },
            headroom=2e-4,
        )
        for exponent in range(5)
        for mantissa in range(8)
    ]


@dataclass(frozen=True)
class Chip:
    title: str
    crystal: float
    fifo_bytes: int
    bands_megahertz: tuple[tuple[int, int], ...]
    settings_near: Callable[[float], list[Setting]]
    powers: str
    """Those in dBm that RadioLib takes, and that reach the antenna of the usual modules."""
    low_power: int
    """The highest of them within the USA's limit, or else the lowest."""
    # The rest is text of the sketch.
    radio: str
    begin: str
    bandwidth: str
    """In kHz. The node never receives, but RadioLib wants one that the chip has."""
    no_crc: str
    more_setup: str = ""
    after_begin: str = ""
    sync_errors: str = ""

    @property
    def powers_dbm(self) -> Sequence[int]:
        """`powers` as numbers, rising."""
        named = [int(number) for number in re.findall(r"-?[0-9]+", self.powers)]
        return range(named[0], named[1] + 1) if " to " in self.powers else named

    def power_within(self, dbm: float) -> int:
        """The highest power that does not exceed `dbm`, or else the chip's lowest."""
        return max((each for each in self.powers_dbm if each <= dbm), default=self.powers_dbm[0])

    def check_power(self, dbm: float) -> None:
        if dbm not in self.powers_dbm:
            raise ValueError(f"the power is {dbm:g} dBm; the {self.title} has {self.powers} dBm")

    def check_frequency(self, frequency: float) -> None:
        if not any(low <= frequency / 1e6 <= high for low, high in self.bands_megahertz):
            bands = ", ".join(f"{low} to {high}" for low, high in self.bands_megahertz)
            raise ValueError(
                f"the frequency is {frequency:.9g} Hz; the {self.title} has {bands} MHz"
            )

    def setting(self, bit_rate: float | None = None) -> Setting:
        """By default the one nearest to 15625 b/s."""
        wanted = DEFAULT_BIT_RATE if bit_rate is None else bit_rate
        if not LEAST_BIT_RATE <= wanted <= MOST_BIT_RATE:
            raise ValueError(
                f"the bit rate is {wanted:g}; it must be from {LEAST_BIT_RATE} to {MOST_BIT_RATE}"
            )
        nearest = sorted(self.settings_near(wanted), key=lambda each: abs(each.bit_rate - wanted))
        if bit_rate is not None and not math.isclose(nearest[0].bit_rate, bit_rate, rel_tol=1e-3):
            rates = " and ".join(f"{each.bit_rate:.7g}" for each in nearest[:2])
            raise ValueError(
                f"the {self.title} has no index of 0.5 at {bit_rate:g} b/s; the nearest bit rates "
                f"with one are {rates}"
            )
        return nearest[0]


CHIPS = {
    "sx1262": Chip(
        title="SX1262",
        crystal=SEMTECH_CRYSTAL,
        fifo_bytes=255,
        bands_megahertz=((150, 960),),
        settings_near=_sx1262,
        powers="-9 to 22",
        low_power=-2,
        radio=(
            "// RadioLib gives a TCXO 1.6 V. If your board's needs more, or it has a crystal,\n"
            "// add that voltage or 0 as the last argument of beginFSK().\n"
            "SX1262 radio = new Module(10, 2, 3, 9);  // The pins of NSS, DIO1, NRST and BUSY."
        ),
        begin="beginFSK",
        bandwidth="467.0",
        no_crc="setCRC(0)",
    ),
    "sx1276": Chip(
        title="SX1276",
        crystal=SEMTECH_CRYSTAL,
        fifo_bytes=64,
        bands_megahertz=((137, 175), (410, 525), (862, 1020)),
        settings_near=_sx1276,
        powers="2 to 17",
        low_power=2,
        radio="SX1276 radio = new Module(10, 2, 9, 3);  // The pins of NSS, DIO0, RESET and DIO1.",
        begin="beginFSK",
        bandwidth="250.0",
        no_crc="setCRC(false)",
    ),
    "rfm69": Chip(
        title="RFM69",
        crystal=SEMTECH_CRYSTAL,
        fifo_bytes=64,
        bands_megahertz=((290, 340), (431, 510), (862, 1020)),
        settings_near=_sx1276,
        powers="-2 to 13",
        low_power=-2,
        radio=(
            "RF69 radio = new Module(10, 2, 3);  // The pins of NSS, DIO0 and RESET.\n"
            "// True for an RFM69HW or HCW, and false for a W or CW. If wrong, nothing is sent.\n"
            "const bool IS_HIGH_POWER = true;"
        ),
        begin="begin",
        bandwidth="250.0",
        no_crc="setCrcFiltering(false)",
        more_setup='  check("power", radio.setOutputPower(POWER_DBM, IS_HIGH_POWER));\n',
        after_begin=(
            "  // In RadioLib 7.7.1, begin() stops at its default sync word with this status.\n"
            "  // What it then leaves out is all set below.\n"
            "  status = status == RADIOLIB_ERR_UNSUPPORTED ? RADIOLIB_ERR_NONE : status;\n"
        ),
        sync_errors=", 0",
    ),
    "cc1101": Chip(
        title="CC1101",
        crystal=TI_CRYSTAL,
        fifo_bytes=64,
        bands_megahertz=((300, 348), (387, 464), (779, 928)),
        settings_near=_cc1101,
        powers="-30, -20, -15, -10, 0, 5, 7 or 10",
        low_power=-10,
        radio=(
            "// The pins of CSN, GDO0, none, and GDO2.\n"
            "CC1101 radio = new Module(10, 2, RADIOLIB_NC, 3);"
        ),
        begin="begin",
        bandwidth="270.0",
        no_crc="setCrcFiltering(false)",
    ),
}
