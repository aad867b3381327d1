# SPDX-License-Identifier: GPL-3.0-or-later
"""What advice calls a receiver's settings, in each place where a user can change them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SettingNames:
    max_offset: str
    frequency: str
    sample_rate: str
    sps: str
    bit_rate: str
    modulation: str
    gmsk: str
    """What selects the GMSK receiver."""


FLAGS = SettingNames(
    max_offset="--max-offset",
    frequency="--freq or --ppm",
    sample_rate="--rate",
    sps="--sps",
    bit_rate="--bit-rate",
    modulation="--modulation",
    gmsk="--modulation gmsk",
)
GRC_FIELDS = SettingNames(
    max_offset="Max Carrier Offset",
    frequency="the radio's Center Freq",
    sample_rate="Sample Rate",
    sps="Samples/Symbol",
    bit_rate="Bit Rate",
    modulation="Modulation",
    gmsk="the Polar GMSK Receiver",
)
