"""Where every bit of a frame goes: all that an encoder and a decoder must agree on."""

import hashlib
import json
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING

from .crc import Crc

if TYPE_CHECKING:
    from . import _core

MIN_LENGTH = 8
MAX_LENGTH = 1 << 17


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

    @property
    def sent_bits(self) -> int:
        return (len(self.sent) or self.length) * self.segments + self.padding_bits

    @property
    def roles(self) -> str:
        """The planner's input, for a code without checks: 0 where u is frozen, else 1."""
        frozen = set(self.frozen)
        return "".join("0" if i in frozen else "1" for i in range(self.length))

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(astuple(self)).encode()).hexdigest()[:16]

    def to_native(self) -> "_core.Code":
        # Imported late: the build constructs codes before it has compiled the core.
        from . import _core

        spec = _core.CodeSpec()
        for name, value in vars(self).items():
            if name not in ("crc", "checks"):
                setattr(spec, name, value)
        if self.crc:
            spec.crc = _core.CrcSpec(*astuple(self.crc))
        spec.checks = [_core.ParityCheck(*check) for check in self.checks]
        return _core.Code(spec)
