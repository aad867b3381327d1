# SPDX-License-Identifier: GPL-3.0-or-later
"""Where every bit of a frame goes: all that an encoder and a decoder must agree on."""

import hashlib
import json
from dataclasses import MISSING, asdict, astuple, dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .crc import Crc

if TYPE_CHECKING:
    from .. import _core

MIN_LENGTH = 8
MAX_LENGTH = 1 << 17

Positions = NDArray[np.intp]


def as_tuple(values: NDArray[Any]) -> tuple[int, ...]:
    return tuple(values.tolist())


@dataclass(frozen=True)
class Layout:
    """The fields are those of `CodeSpec` in <fastpolar/code.h>, which explains them."""

    length: int
    payload_bits: int
    crc: Crc | None
    frozen: tuple[int, ...]
    systematic: bool = True
    frozen_values: tuple[int, ...] = ()
    sent: tuple[int, ...] = ()
    shortened: tuple[int, ...] = ()
    message_order: tuple[int, ...] = ()
    checks: tuple[tuple[int, tuple[int, ...]], ...] = ()
    segments: int = 1
    padding_bits: int = 0
    convolution: tuple[int, ...] = ()
    filler_bits: int = 0
    mask_bits: int = 0
    masks: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        """Spells each code one way, so that equal codes have equal fingerprints."""
        if len(self.frozen_values) == len(self.frozen):
            pairs = sorted(zip(self.frozen, self.frozen_values, strict=True))
            values = tuple(value for _, value in pairs)
            self.__dict__["frozen_values"] = values if any(values) else ()
        self.__dict__["frozen"] = tuple(sorted(self.frozen))
        self.__dict__["shortened"] = tuple(sorted(self.shortened))
        if len(self.sent) == self.length and self.sent == tuple(range(self.length)):
            self.__dict__["sent"] = ()

    @property
    def sent_bits(self) -> int:
        return (len(self.sent) or self.length) * self.segments + self.padding_bits

    @property
    def sent_positions(self) -> Positions:
        """The position in x of each bit that one segment sends."""
        return np.array(self.sent, np.intp) if self.sent else np.arange(self.length)

    @property
    def message_positions(self) -> Positions:
        """The positions that are neither frozen nor checks, rising."""
        taken = [*self.frozen, *(position for position, _ in self.checks)]
        return np.delete(np.arange(self.length), np.array(taken, np.intp))

    @property
    def delays(self) -> list[int]:
        """Those of the convolution's taps after the first."""
        return [delay for delay, tap in enumerate(self.convolution) if tap][1:]

    @property
    def roles(self) -> str:
        """The planner's input, for a code without checks: 0 where u is frozen, else 1."""
        frozen = set(self.frozen)
        return "".join("0" if i in frozen else "1" for i in range(self.length))

    def to_fields(self) -> dict[str, Any]:
        """Leaves out what is at its default, so that a new field changes no old fingerprint."""
        found = {
            field.name: getattr(self, field.name)
            for field in fields(self)
            if field.default is MISSING or getattr(self, field.name) != field.default
        }
        return found | {"crc": asdict(self.crc) if self.crc else None}

    @property
    def fingerprint(self) -> str:
        text = json.dumps(self.to_fields(), sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def to_native(self) -> "_core.Code":
        # Imported late: the build constructs codes before it has compiled the core.
        from .. import _core

        spec = _core.CodeSpec()
        for name, value in vars(self).items():
            if name not in ("crc", "checks"):
                setattr(spec, name, value)
        if self.crc:
            spec.crc = _core.CrcSpec(*astuple(self.crc))
        spec.checks = [_core.ParityCheck(*check) for check in self.checks]
        return _core.Code(spec)
