# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes with a fast CRC-aided list decoder.

>>> code = PolarCode(1024, 512)
>>> word = Encoder(code).encode([1] * 512)
>>> bool(Decoder(code).decode(2.0 * word - 1).crc_ok)
True
"""

import importlib
from typing import TYPE_CHECKING

from . import _aliases
from ._core import available_isas
from ._core import version as __version__
from .codes.crc import Crc
from .codes.flaws import CodeWarning
from .codes.polar_code import PolarCode
from .cosets import CosetCoder, Reconciler
from .decoder import Decoder, DecodeResult
from .encoder import Encoder

if TYPE_CHECKING:
    from .simulation import simulate

__all__ = [
    "CodeWarning",
    "CosetCoder",
    "Crc",
    "DecodeResult",
    "Decoder",
    "Encoder",
    "PolarCode",
    "Reconciler",
    "__version__",
    "available_isas",
    "simulate",
]

_aliases.install()


def __getattr__(name: str) -> object:
    # Imported on first use: a flowgraph has no need of the simulator.
    if name == "simulate":
        from .simulation import simulate

        return simulate
    if name == "gmsk":
        return importlib.import_module(".gmsk", __name__)
    if moved := _aliases.moved_module(__name__, name):
        return moved
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
