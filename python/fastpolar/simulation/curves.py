# SPDX-License-Identifier: GPL-3.0-or-later
"""What is simulated: a code with a decoder."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import _simulation
from ..codes.layout import MAX_LENGTH
from ..codes.polar_code import PolarCode, native_code
from ..ldpc import LdpcCode, LdpcDecoder
from ..options import OPTIONS, native_options
from ..options.option import InResults
from ..support.arguments import whole_number
from .channel import Ebn0Like, ebn0_values

POLAR_OPTIONS = (
    "list_size",
    *(name for name, each in OPTIONS.items() if each.in_results != InResults.NOT_SIMULATED),
)
LDPC_OPTIONS = ("iterations", "schedule", "scale", "offset", "early_stop", "precision", "isa")
WIDEST_LDPC_BATCH = 64
POLAR_BATCH = 16


@dataclass(frozen=True)
class Uncoded:
    """Frames of `n` bits, sent as they are."""

    n: int = 1000

    def __post_init__(self) -> None:
        self.__dict__["n"] = whole_number("n", self.n, 1, MAX_LENGTH)

    @property
    def k(self) -> int:
        return self.n

    @property
    def fingerprint(self) -> str:
        return f"uncoded-{self.n}"


AnyCode = PolarCode | LdpcCode | Uncoded


def _options_of(code: object) -> tuple[str, ...]:
    if not isinstance(code, AnyCode):
        raise ValueError(f"a code is {code!r}; it must be a PolarCode, an LdpcCode or Uncoded")
    if isinstance(code, Uncoded):
        return ("isa",)
    return POLAR_OPTIONS if isinstance(code, PolarCode) else LDPC_OPTIONS


def _refuse_unknown(options: Iterable[str], known: Iterable[str]) -> None:
    for name in options:
        if name not in known:
            raise ValueError(
                f"{name} is no option for the codes given; they take {', '.join(known)}"
            )


class Curve:
    """A code and its decoder.

    Args:
        code: A `PolarCode`, an `LdpcCode` or `Uncoded`.
        ebn0: Values for this curve, in place of those of the run.
        options: Those of `Decoder` or `LdpcDecoder`.
    """

    def __init__(self, code: AnyCode, *, ebn0: Ebn0Like | None = None, **options: Any) -> None:
        _refuse_unknown(options, _options_of(code))
        self.code = code
        self.ebn0 = None if ebn0 is None else ebn0_values(ebn0)
        self.options = options
        self.isa = str(options.get("isa", "auto"))
        self.list_size: int | None = None
        # The fewest frames worth handing to a worker.
        self.batch_frames = min(POLAR_BATCH, MAX_LENGTH // code.n or 1)
        size = f"({code.n}, {code.k})"
        # The decoder's name holds every option that changes a result: a resumed run relies on it.
        if isinstance(code, PolarCode):
            crc = (code.crc.name or f"{code.crc.width}-bit CRC") if code.crc else "no CRC"
            kind = (
                "PAC"
                if code.layout.convolution
                else "subcode"
                if code.origin.construction == "subcode"
                else "polar"
            )
            self.code_name = f"{kind} {size} {crc}"
            self.decoder_name = self._describe_polar_decoder(code)
        elif isinstance(code, LdpcCode):
            self.code_name = f"LDPC {size} {code.name}".strip()
            self.decoder_name = LdpcDecoder(code, **options).description
            self.batch_frames = WIDEST_LDPC_BATCH
        else:
            self.code_name = f"uncoded {size}"
            self.decoder_name = "hard decisions"
        self.codec()

    def _describe_polar_decoder(self, code: PolarCode) -> str:
        native = native_options(code, **self.options)
        self.list_size = native.list_size
        stages = [size for size in native.stages or [] if size < native.list_size]
        if native.list_size == 1 or code.crc is None or (native.stages is not None and not stages):
            ladder = "fixed"
        elif stages:
            ladder = "after " + "+".join(map(str, stages))
            self.options["adaptive"] = stages
        else:
            ladder = "adaptive"
        parts = [f"L={native.list_size}", ladder]
        for name, option in OPTIONS.items():
            value = self.options.get(name, option.default)
            if option.in_results == InResults.ALWAYS:
                parts.append(str(value))
            elif option.in_results == InResults.UNLESS_DEFAULT and value != option.default:
                parts.append(f"{name}={value}")
        return ", ".join(parts)

    @property
    def key(self) -> tuple[str, str]:
        """Curves with the same key give the same numbers."""
        return self.code.fingerprint, self.decoder_name

    def codec(self) -> _simulation.Codec:
        """A new native encoder and decoder, for one thread."""
        if isinstance(self.code, PolarCode):
            options = native_options(self.code, **self.options)
            return _simulation.Codec.polar(native_code(self.code), options)
        if isinstance(self.code, LdpcCode):
            return _simulation.Codec.ldpc(LdpcDecoder(self.code, **self.options).native)
        return _simulation.Codec.uncoded(self.code.n)

    def __repr__(self) -> str:
        return f"<Curve {self.code_name}: {self.decoder_name}>"


def curves_of(
    codes: AnyCode | Curve | Iterable[AnyCode | Curve],
    list_size: int | Iterable[int],
    options: Mapping[str, Any],
) -> list[Curve]:
    """A curve for each bare code and list size. A code takes the options that its decoder has."""
    given = list(codes) if isinstance(codes, Iterable) and not isinstance(codes, str) else [codes]
    sizes = list(list_size) if isinstance(list_size, Iterable) else [list_size]
    if not given or not sizes:
        raise ValueError("there is nothing to simulate: give at least one code and one list size")
    curves = []
    known: dict[str, None] = {}
    for code in given:
        if isinstance(code, Curve):
            curves.append(code)
            continue
        names = _options_of(code)
        known.update(dict.fromkeys(names))
        own = {name: value for name, value in options.items() if name in names}
        if isinstance(code, PolarCode):
            curves += [Curve(code, list_size=size, **own) for size in sizes]
        else:
            curves.append(Curve(code, **own))
    _refuse_unknown(options, known or ["none, since a Curve has its own"])
    return curves
