# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver listens for, as far as a diagnosis needs to know."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..codes.polar_code import PolarCode, native_code
from ..options.modulations import GMSK, is_gmsk
from .channel import Samples
from .gmsk import search_reach
from .setting_names import FLAGS, SettingNames
from .settings import checked_offset, checked_rate, received_waveform, samples_a_bit


@dataclass(frozen=True)
class Sought:
    """Frequencies are in the units of `sample_rate`."""

    code: PolarCode | None
    """None for GMSK."""
    modulation: str = "bpsk"
    sps: float = 4
    sample_rate: float = 1
    max_offset: float | None = None
    centre: float = 0
    """Where in the stream the bursts' nominal frequency lies."""
    names: SettingNames = FLAGS
    """What the advice calls the settings."""

    def __post_init__(self) -> None:
        if self.code is not None or not is_gmsk(self.modulation):
            native_code(self.code)
            received_waveform(self.modulation, self.sps)
        checked_offset(self.max_offset, checked_rate(self.sample_rate))

    @classmethod
    def by_receiver(cls, code: PolarCode | None, centre: float = 0, **options: Any) -> "Sought":
        """From the options of `packet_rx`, or with no code from those of `gmsk_packet_rx`."""
        if code is None:
            rate = options["sample_rate"]
            reach = search_reach(options.get("max_offset"), rate)
            return cls(None, GMSK, samples_a_bit(options["bit_rate"], rate), rate, reach, centre)
        names = {field.name for field in fields(cls)} & options.keys()
        return cls(code, centre=centre, **{name: options[name] for name in names})

    def centred(self, samples: Samples) -> Samples:
        turns = -2j * np.pi * self.centre / self.sample_rate * np.arange(len(samples))
        shifted: Samples = (samples * np.exp(turns)).astype(np.complex64)
        return shifted

    def spelt(self, cycles_a_sample: float, sign: str = "+") -> str:
        """A frequency, with its unit."""
        if self.sample_rate == 1:
            return f"{cycles_a_sample:{sign}.4f} cycles a sample"
        return f"{cycles_a_sample * self.sample_rate / 1e3:{sign}.1f} kHz"

    def beyond_search(self, offset: float, reach: float) -> str:
        return (
            f"bursts lie at {self.spelt(offset)}, outside the search of "
            f"±{self.spelt(reach, '')}: raise {self.names.max_offset}, or correct "
            f"{self.names.frequency}"
        )
