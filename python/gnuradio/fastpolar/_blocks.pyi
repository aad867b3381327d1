# SPDX-License-Identifier: GPL-3.0-or-later
from enum import Enum

from gnuradio.fec import generic_decoder, generic_encoder
from gnuradio.gr import basic_block, sync_block

from fastpolar._core import Code, DecoderOptions

default_max_queue_bytes: int

class InputType(Enum):
    float32 = 0
    int8 = 1

class Payload(Enum):
    bits = 0
    packed = 1

class _Counting:
    def frames(self) -> int: ...

class _DecoderStatus(_Counting):
    def crc_failures(self) -> int: ...
    def frames_by_list_size(self) -> dict[int, int]: ...
    def isa(self) -> str: ...
    def unrolled(self) -> bool: ...

class _PduStatus:
    def rejected(self) -> int: ...
    def dropped(self) -> int: ...

class polar_encoder(_Counting, sync_block):
    def __init__(self, code: Code, payload: Payload, /) -> None: ...

class list_crc_decoder(_DecoderStatus, sync_block):
    def __init__(
        self, code: Code, options: DecoderOptions, payload: Payload, input: InputType, soft: bool, /
    ) -> None: ...

class pdu_encoder(_Counting, _PduStatus, basic_block):
    def __init__(self, code: Code, payload: Payload, max_queue_bytes: int, /) -> None: ...

class pdu_decoder(_DecoderStatus, _PduStatus, basic_block):
    def __init__(
        self,
        code: Code,
        options: DecoderOptions,
        payload: Payload,
        max_queue_bytes: int,
        soft: bool,
        /,
    ) -> None: ...

class fec_encoder(_Counting, generic_encoder):
    def __init__(self, code: Code, /) -> None: ...

class fec_decoder(_DecoderStatus, generic_decoder):
    def __init__(self, code: Code, options: DecoderOptions, /) -> None: ...
