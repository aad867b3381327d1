# SPDX-License-Identifier: GPL-3.0-or-later
import os
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

version: str

def available_isas() -> list[str]: ...
def transform_in_place(bits: NDArray[np.uint8], length: int) -> None: ...

class CrcSpec:
    def __init__(self, width: int, poly: int, init: int, xor_out: int) -> None: ...

class ParityCheck:
    def __init__(self, position: int, sources: Sequence[int]) -> None: ...

class CodeSpec:
    length: int
    payload_bits: int
    crc: CrcSpec
    frozen: Sequence[int]
    systematic: bool
    frozen_values: Sequence[int]
    sent: Sequence[int]
    shortened: Sequence[int]
    message_order: Sequence[int]
    checks: Sequence[ParityCheck]
    segments: int
    padding_bits: int
    convolution: Sequence[int]
    filler_bits: int
    mask_bits: int
    masks: Sequence[int]

class Code:
    def __init__(self, spec: CodeSpec) -> None: ...
    @staticmethod
    def load(path: str | os.PathLike[str]) -> Code: ...
    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    def plan(self, nodes: str) -> str: ...

class Precision:
    name: str
    int8: ClassVar[Precision]
    int16: ClassVar[Precision]
    float32: ClassVar[Precision]

class Positive:
    zero: ClassVar[Positive]
    one: ClassVar[Positive]
    either: ClassVar[Positive]

class Nodes:
    exact: ClassVar[Nodes]
    spc4: ClassVar[Nodes]
    spc4_plus: ClassVar[Nodes]
    none: ClassVar[Nodes]

class Modulation:
    __members__: ClassVar[dict[str, Modulation]]
    bits_per_symbol: int

class DecoderOptions:
    list_size: int
    stages: Sequence[int] | None
    precision: Precision
    isa: str
    nodes: Nodes
    positive: Positive
    threads: int
    unrolled: bool
    unrolled_libraries: Sequence[str]
    max_risk: float

class UnrollingNeeds:
    plan: str
    length: int
    stages: list[tuple[int, str]]
    precision: Precision

def unrolling_needs(code: Code, options: DecoderOptions) -> UnrollingNeeds: ...

class Encoder:
    def time(self, bits: NDArray[np.uint8], batch: int) -> NDArray[np.float64]: ...
    def __init__(self, code: Code, isa: str = "auto") -> None: ...
    def encode(
        self, payloads: NDArray[np.uint8], packed: bool
    ) -> tuple[NDArray[np.uint8], bool]: ...

class Decoder:
    def __init__(self, code: Code, options: DecoderOptions) -> None: ...
    def decode(
        self, soft: NDArray[Any], packed: bool, is_soft: bool = False
    ) -> tuple[Any, ...]: ...
    def time(self, soft: NDArray[np.float32 | np.int8], batch: int) -> NDArray[np.float64]: ...
    @property
    def precision(self) -> Precision: ...
    @property
    def isa(self) -> str: ...
    @property
    def unrolled(self) -> bool: ...
    @property
    def ladder(self) -> list[int]: ...
    @property
    def workspace_bytes(self) -> int: ...
