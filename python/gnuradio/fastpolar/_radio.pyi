# SPDX-License-Identifier: GPL-3.0-or-later
from gnuradio.gr import basic_block, sync_block

from fastpolar._core import Code, DecoderOptions, Modulation

class packet_tx(basic_block):
    def __init__(
        self, code: Code, modulation: Modulation, sps: int, max_queue_bytes: int, pad_to: int, /
    ) -> None: ...
    def packets(self) -> int: ...
    def _burst(self, payload: bytes, /) -> bytearray: ...
    def rejected(self) -> int: ...
    def dropped(self) -> int: ...

class packet_rx(sync_block):
    def __init__(
        self,
        code: Code,
        modulation: Modulation,
        sps: float,
        options: DecoderOptions,
        sample_rate: float,
        max_offset: float,
        /,
    ) -> None: ...
    def packets(self) -> int: ...
    def failures(self) -> int: ...

class gmsk_packet_tx(packet_tx):
    def __init__(
        self, bit_rate: float, sample_rate: float, max_queue_bytes: int, pad_to: int, /
    ) -> None: ...

class gmsk_packet_rx(packet_rx):
    def __init__(
        self, bit_rate: float, sample_rate: float, options: DecoderOptions, max_offset: float, /
    ) -> None: ...
