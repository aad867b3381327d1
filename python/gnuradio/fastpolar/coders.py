# SPDX-License-Identifier: GPL-3.0-or-later
"""The encoder and the decoder as stream blocks, PDU blocks and FEC API objects."""

import sys
from typing import Any

from fastpolar.codes.polar_code import PolarCode, native_code
from fastpolar.options import native_options
from fastpolar.support.arguments import flag, one_of, whole_number

from . import _blocks


def _payload(packed: bool) -> _blocks.Payload:
    return _blocks.Payload.packed if flag("packed", packed) else _blocks.Payload.bits


def _queue_bytes(limit: int) -> int:
    return whole_number("max_queue_bytes", limit, 0, sys.maxsize)


class polar_encoder(_blocks.polar_encoder):
    """Adds the CRC and encodes: vectors of k bytes in, vectors of n bytes out, a bit each.

    Args:
        code: The code to send.
        packed: Takes vectors of ceil(k / 8) bytes instead, MSB first.
    """

    def __init__(self, code: PolarCode, *, packed: bool = False) -> None:
        super().__init__(native_code(code), _payload(packed))


class list_crc_decoder(_blocks.list_crc_decoder):
    """Decodes vectors of n soft values, at any scale, into vectors of k bytes, a bit each.

    Every frame comes out. The optional second output has a byte a frame, 1 if the CRC passed.
    If the code has several RNTIs, each payload that passes gets the tag `rnti`.

    Args:
        code: The code to decode.
        list_size: A power of two from 1 to 1024; 1 is Fast-SSC.
        packed: Gives vectors of ceil(k / 8) bytes instead, MSB first.
        input_type: "float32", or "int8" for signed bytes, as a fixed-point demodulator gives them.
        soft: Adds two outputs: the probability that the payload is right, and vectors of n
            a-posteriori LLRs. The input must then be true LLRs.
        **options: Those of `Decoder`.
    """

    def __init__(
        self,
        code: PolarCode,
        list_size: int = 8,
        *,
        packed: bool = False,
        input_type: str = "float32",
        soft: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(
            native_code(code),
            native_options(code, list_size, **options),
            _payload(packed),
            one_of("input_type", input_type, dict(_blocks.InputType.__members__)),
            flag("soft", soft),
        )


class pdu_encoder(_blocks.pdu_encoder):
    """Encodes byte PDUs of one or more payloads, from port `in` to port `out`. Metadata is kept.

    Args:
        code: The code to send.
        packed: A payload is ceil(k / 8) bytes, MSB first, instead of k bytes.
        max_queue_bytes: The oldest PDUs are dropped once about this much waits; 0 never drops.
    """

    def __init__(
        self,
        code: PolarCode,
        *,
        packed: bool = False,
        max_queue_bytes: int = _blocks.default_max_queue_bytes,
    ) -> None:
        super().__init__(native_code(code), _payload(packed), _queue_bytes(max_queue_bytes))


class pdu_decoder(_blocks.pdu_decoder):
    """Decodes PDUs of one or more frames of float32, float64 or int8 soft values, from port `in`.

    The payloads go to port `out` if every frame passed its CRC, and else to `fail`. Metadata is
    kept, and gains `crc_ok` and `list_size`, the largest that a frame needed. If the code has
    several RNTIs, it also gains `rnti`.

    Args:
        code: The code to decode.
        list_size: A power of two from 1 to 1024; 1 is Fast-SSC.
        packed: A payload is ceil(k / 8) bytes, MSB first, instead of k bytes.
        max_queue_bytes: The oldest PDUs are dropped once about this much waits; 0 never drops.
        soft: Adds `probability`, that every frame is right, and the a-posteriori `llr` to the
            metadata. The input must then be true LLRs.
        **options: Those of `Decoder`.
    """

    def __init__(
        self,
        code: PolarCode,
        list_size: int = 8,
        *,
        packed: bool = False,
        max_queue_bytes: int = _blocks.default_max_queue_bytes,
        soft: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(
            native_code(code),
            native_options(code, list_size, **options),
            _payload(packed),
            _queue_bytes(max_queue_bytes),
            flag("soft", soft),
        )


class fec_encoder(_blocks.fec_encoder):
    """An encoder for the blocks of `gnuradio.fec`. Give each block its own.

    In the tagged and async blocks, a packet is one or more whole frames of k bits.
    """

    def __init__(self, code: PolarCode) -> None:
        super().__init__(native_code(code))


class fec_decoder(_blocks.fec_decoder):
    """A decoder for the blocks of `gnuradio.fec`. Give each block its own.

    That interface has no place for the CRC's result: ask `crc_failures()`, or use `pdu_decoder`.

    Args:
        code: The code to decode.
        list_size: A power of two from 1 to 1024; 1 is Fast-SSC.
        **options: Those of `Decoder`.
    """

    def __init__(self, code: PolarCode, list_size: int = 8, **options: Any) -> None:
        super().__init__(native_code(code), native_options(code, list_size, **options))
