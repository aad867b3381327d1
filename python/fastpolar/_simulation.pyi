# SPDX-License-Identifier: GPL-3.0-or-later
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ._core import Code, DecoderOptions

class LdpcCode:
    def __init__(
        self,
        n: int,
        check_positions: NDArray[np.int32],
        check_ends: NDArray[np.int32],
        equation_positions: NDArray[np.int32],
        equation_ends: NDArray[np.int32],
        /,
    ) -> None: ...
    def encode(self, payloads: NDArray[np.uint8]) -> NDArray[np.uint8]: ...

class LdpcDecoder:
    def __init__(
        self,
        code: LdpcCode,
        iterations: int,
        layered: bool,
        scale: float,
        offset: float,
        early_stop: bool,
        is_float: bool,
        isa: str,
    ) -> None: ...
    def decode(
        self, llr: NDArray[np.float32]
    ) -> tuple[NDArray[np.uint8], NDArray[np.bool_], NDArray[np.uint16]]: ...
    @property
    def batch_frames(self) -> int: ...

class ChannelKind:
    awgn: ClassVar[ChannelKind]
    rayleigh: ClassVar[ChannelKind]
    block: ClassVar[ChannelKind]
    bsc: ClassVar[ChannelKind]
    bec: ClassVar[ChannelKind]

class ChannelSpec:
    def __init__(
        self,
        kind: ChannelKind,
        bits_per_symbol: int,
        ecn0: float,
        seed: int,
        is_interleaved: bool = True,
        blocks: int = 1,
    ) -> None: ...

class Codec:
    @staticmethod
    def polar(code: Code, options: DecoderOptions) -> Codec: ...
    @staticmethod
    def ldpc(decoder: LdpcDecoder) -> Codec: ...
    @staticmethod
    def uncoded(n: int) -> Codec: ...
    def run(
        self, channel: ChannelSpec, first: int, count: int, most_errors: int, isa: str
    ) -> NDArray[np.int64]: ...

def send(
    words: NDArray[np.uint8], channel: ChannelSpec, first: int, isa: str
) -> NDArray[np.float32]: ...
def resolve_isa(isa: str) -> str: ...
