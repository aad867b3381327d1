"""Polar codes with a fast CRC-aided list decoder.

>>> code = PolarCode(1024, 512)
>>> word = Encoder(code).encode([1] * 512)
>>> bool(Decoder(code).decode(2.0 * word - 1).crc_ok)
True
"""

from ._core import available_isas
from ._core import version as __version__
from .code import PolarCode
from .crc import Crc
from .decoder import Decoder, DecodeResult
from .encoder import Encoder

__all__ = [
    "Crc",
    "DecodeResult",
    "Decoder",
    "Encoder",
    "PolarCode",
    "__version__",
    "available_isas",
]
