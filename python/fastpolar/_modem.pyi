# SPDX-License-Identifier: GPL-3.0-or-later
import enum

import numpy as np
from numpy.typing import NDArray

from ._core import Code, DecoderOptions, Modulation

class Transmitter:
    def __init__(self, code: Code, modulation: Modulation, sps: int, pad_to: int, /) -> None: ...
    def burst(self, payload: bytes, /) -> NDArray[np.complex64]: ...

class GmskTransmitter:
    def __init__(self, sps: float, pad_to: int, /) -> None: ...
    def burst(self, payload: bytes, /) -> NDArray[np.complex64]: ...

class Outcome(enum.Enum):
    no_header = ...
    other_version = ...
    other_modulation = ...
    failed = ...
    received = ...

class Reception:
    outcome: Outcome
    payload: bytes
    first_sample: int
    snr_db: float
    frequency_offset: float
    list_size: int
    is_mirrored: bool

def default_gmsk_reach(sample_rate: float, /) -> float: ...

class GmskReceiver:
    def __init__(self, sps: float, max_offset: float, options: DecoderOptions, /) -> None: ...
    def receive(self, samples: NDArray[np.complex64], /) -> list[Reception]: ...
    def finish(self) -> list[Reception]: ...

class Receiver:
    def __init__(
        self,
        code: Code,
        modulation: Modulation,
        sps: float,
        options: DecoderOptions,
        max_offset: float,
        /,
    ) -> None: ...
    def receive(self, samples: NDArray[np.complex64], /) -> list[Reception]: ...
