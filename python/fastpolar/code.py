"""`PolarCode`: from a user's arguments to a layout."""

import numbers
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .arguments import flag, one_of, whole_number
from .construction import default_design_ebn0, gaussian_means, least_reliable
from .crc import Crc, CrcLike, as_crc
from .layout import MAX_LENGTH, MIN_LENGTH, Layout

if TYPE_CHECKING:
    from . import _core


class PolarCode:
    """A polar code that sends `k` payload bits, and a CRC on top of them, in `n` bits.

    The same arguments give the same code on every machine and in every release.

    Args:
        n: Bits sent in a frame.
        k: Payload bits in a frame.
        crc: None, "crc6", "crc8", "crc11", "crc16", "crc24c", "crc32" or a `Crc`.
        design_ebn0: The Eb/N0 in dB that the code is built for. None picks a good one.
        construction: How the frozen positions are chosen.
        frozen: Positions of u to freeze, in place of a construction.
        systematic: Whether the payload shows in the codeword.
    """

    layout: Layout

    def __init__(
        self,
        n: int,
        k: int,
        crc: CrcLike = "crc16",
        *,
        design_ebn0: float | None = None,
        construction: str = "ga",
        frozen: Iterable[int] | None = None,
        systematic: bool = True,
    ) -> None:
        n = whole_number("n", n, MIN_LENGTH, MAX_LENGTH)
        k = whole_number("k", k, 1, n)
        crc = as_crc(crc)
        if n & (n - 1):
            raise ValueError(f"n is {n}; it must be a power of two")
        frozen_count = n - k - (crc.width if crc else 0)
        if frozen_count < 0:
            raise ValueError(f"k is {k}, and with the CRC {n - frozen_count}; n is only {n}")
        if frozen is None:
            construct = one_of("construction", construction, {"ga": gaussian_means})
            if design_ebn0 is None:
                design_ebn0 = default_design_ebn0(n, k / n)
            if not isinstance(design_ebn0, numbers.Real) or not -50 <= design_ebn0 <= 50:
                raise ValueError(f"design_ebn0 is {design_ebn0!r}; it must be from -50 to 50 dB")
            frozen = least_reliable(construct(n, k / n, float(design_ebn0)), frozen_count)
            layout = Layout(n, k, crc, frozen, flag("systematic", systematic))
        else:
            frozen = sorted(whole_number("a frozen position", i, 0, n - 1) for i in frozen)
            layout = Layout(n, k, crc, tuple(frozen), flag("systematic", systematic))
            layout.to_native()
        self.__dict__["layout"] = layout

    @property
    def n(self) -> int:
        return self.layout.sent_bits

    @property
    def k(self) -> int:
        return self.layout.payload_bits

    @property
    def rate(self) -> float:
        """k / n: the CRC does not count."""
        return self.k / self.n

    @property
    def crc(self) -> Crc | None:
        return self.layout.crc

    @property
    def frozen(self) -> tuple[int, ...]:
        """The frozen positions of u, rising."""
        return self.layout.frozen

    @cached_property
    def fingerprint(self) -> str:
        """Two ends of a link have the same code if they have the same fingerprint."""
        return self.layout.fingerprint

    @cached_property
    def _native(self) -> "_core.Code":
        return self.layout.to_native()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a PolarCode cannot be changed; make another")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a PolarCode cannot be changed; make another")

    def __getstate__(self) -> dict[str, Any]:
        return {"layout": self.layout}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PolarCode) and self.layout == other.layout

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        crc = (self.crc.name or self.crc) if self.crc else "no CRC"
        return f"<PolarCode ({self.n}, {self.k}), {crc}, {self.fingerprint}>"


def native_code(code: PolarCode) -> "_core.Code":
    """What the C++ encoder, decoder and blocks take."""
    if not isinstance(code, PolarCode):
        raise ValueError(f"code is {code!r}; it must be a fastpolar.PolarCode")
    return code._native
