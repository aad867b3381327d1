# SPDX-License-Identifier: GPL-3.0-or-later
"""`PolarCode`: what encoders, decoders, blocks and commands take."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .crc import Crc, CrcLike, describe_crc
from .files import read_code_file, write_code_file
from .flaws import CodeWarning, flaws_of
from .gnuradio_format import gnuradio_arguments
from .layout import Layout
from .nr import Rnti, nr_layout
from .rate_matching import bit_reversal
from .recipe import Origin, build_layout

if TYPE_CHECKING:
    from .. import _core


def _warn(flaws: Iterable[str]) -> None:
    """Blames the first caller outside this file."""
    level = 2
    while sys._getframe(level - 1).f_code.co_filename == __file__:
        level += 1
    for flaw in flaws:
        warnings.warn(flaw, CodeWarning, stacklevel=level)


class PolarCode:
    """A polar code that sends `k` payload bits, and a CRC on top of them, in `n` bits.

    The same arguments give the same code on every machine and in every release. A `CodeWarning`
    names a code whose CRC passes inverted frames, or whose frozen set is far from sound.

    Args:
        n: Bits sent in a frame: any number from 8 to 2^17.
        k: Payload bits in a frame.
        crc: None, "crc6", "crc8", "crc11", "crc16", "crc24c", "crc32", a width or a `Crc`.
        design_ebn0: The Eb/N0 in dB to build for. None picks a good one. Fixed orders have none.
        construction: "ga" (Gaussian approximation), "bhattacharyya", "pw" (polarisation weight),
            "nr" (the sequence of 5G), "bec" (for erasures), or positions of u from the least
            reliable to the most. "pac" and "subcode" have dynamic frozen bits, and are the best.
        frozen: Positions of u to freeze, in place of the construction's choice.
        systematic: Whether the payload shows in the codeword. In "pac" and "subcode" it never does.
        bit_reversed: Sends the codeword in the order of GNU Radio's own polar blocks.
        frozen_values: A bit for each frozen position, in the order of `frozen`. None is zeros.
        rate_matching: How to reach an n that is no power of two: "auto", "shorten", "puncture" or
            "repeat".
        design_erasure: For "bec", the erasure probability to build for.
        design_modulation: "16qam", "64qam" or "256qam". The codeword then goes to the symbols as it
            is, with no interleaver.
        convolution: For "pac", the taps, as bits or as a number such as Arikan's 0o133.
    """

    layout: Layout
    origin: Origin

    def __init__(
        self,
        n: int,
        k: int,
        crc: CrcLike = "crc16",
        *,
        design_ebn0: float | None = None,
        construction: str | Iterable[int] = "ga",
        frozen: Iterable[int] | None = None,
        systematic: bool = True,
        bit_reversed: bool = False,
        frozen_values: Iterable[int] | None = None,
        rate_matching: str = "auto",
        design_erasure: float | None = None,
        design_modulation: str | None = None,
        convolution: int | Iterable[int] | None = None,
    ) -> None:
        layout, origin = build_layout(
            n,
            k,
            crc,
            design_ebn0=design_ebn0,
            construction=construction,
            frozen=frozen,
            systematic=systematic,
            bit_reversed=bit_reversed,
            frozen_values=frozen_values,
            rate_matching=rate_matching,
            design_erasure=design_erasure,
            design_modulation=design_modulation,
            convolution=convolution,
        )
        self.__dict__.update(layout=layout, origin=origin)
        _warn(flaws_of(layout, origin.construction is not None, bool(origin.design_modulation)))

    @classmethod
    def _from_layout(cls, layout: Layout, origin: Origin) -> "PolarCode":
        code = cls.__new__(cls)
        code.__dict__.update(layout=layout, origin=origin)
        return code

    @classmethod
    def nr(cls, n: int, k: int, link: str = "uplink", rnti: Rnti = 0) -> "PolarCode":
        """The code of 3GPP TS 38.212 that sends a payload of A = `k` bits in E = `n`.

        "uplink" is UCI (clause 6.3.1), and "broadcast" is the PBCH (7.1.3 to 7.1.5). "downlink" is
        DCI (7.3), with `rnti` on its CRC. If that is a list or "any", the decoder finds the RNTI,
        and the encoder sends the lowest.
        """
        layout = nr_layout(n, k, link, rnti)
        _warn(flaws_of(layout, is_constructed=True))
        return cls._from_layout(layout, Origin("nr"))

    @classmethod
    def from_gnuradio(
        cls,
        block_size: int | Mapping[str, Any],
        num_info_bits: int | None = None,
        frozen_bit_positions: Iterable[int] | None = None,
        frozen_bit_values: Iterable[int] | None = None,
        is_packed: bool = False,
        *,
        systematic: bool | None = None,
        crc: CrcLike = None,
    ) -> "PolarCode":
        """The code of GNU Radio's own polar blocks.

        Takes the Polar Configurator's dict, or the arguments of `fec.polar_encoder.make` or
        `fec.polar_encoder_systematic.make`. `is_packed` does not change the code.

        Args:
            systematic: By default True for the three arguments of the systematic encoder, and
                False for the other encoder's and for a dict.
            crc: Takes the last bits of `num_info_bits` for a CRC, which GNU Radio does not have.
        """
        return cls(
            **gnuradio_arguments(
                block_size, num_info_bits, frozen_bit_positions, frozen_bit_values, systematic, crc
            )
        )

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        *,
        holds: str | None = None,
        counts_from: int | None = None,
        index_order: str | None = None,
        variable: str | None = None,
        **arguments: Any,
    ) -> "PolarCode":
        """Reads a file of `save`, AFF3CT's .pc, or a list, mask, order or table of numbers.

        The numbers may be in plain text, source code, .npy, .npz or .mat.

        A file of `save` is the whole code. The others take what they lack from `arguments`: n, k,
        crc, systematic, bit_reversed, frozen_values and rate_matching, as `PolarCode` does. With
        convolution, the file is the rate profile of a PAC code.

        Args:
            holds: What a plain file holds, where its numbers do not show it: "frozen",
                "information", "frozen-mask", "information-mask", "worst-first", "best-first",
                "reliability" or "error-rate".
            counts_from: 0 or 1, where the numbers do not show it.
            index_order: "natural" or "bit-reversed": how the file numbers the positions of u.
            variable: The name of the array or the column to read, if there are several.
        """
        layout, origin, notes = read_code_file(
            Path(path),
            arguments,
            holds=holds,
            counts_from=counts_from,
            index_order=index_order,
            variable=variable,
        )
        flaws = flaws_of(layout, is_constructed=False, is_for_qam=bool(origin.design_modulation))
        _warn(f"{path}: {note}" for note in [*notes, *flaws])
        return cls._from_layout(layout, origin)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the code as JSON. A failure leaves any file that was there as it was."""
        write_code_file(Path(path), self.layout, self.origin)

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
    def mother_length(self) -> int:
        """The length of u and x: a power of two."""
        return self.layout.length

    @property
    def frozen(self) -> tuple[int, ...]:
        """The frozen positions of u, rising."""
        return self.layout.frozen

    @property
    def frozen_values(self) -> tuple[int, ...]:
        """A bit for each entry of `frozen`."""
        return self.layout.frozen_values or (0,) * len(self.frozen)

    @property
    def systematic(self) -> bool:
        return self.layout.systematic

    @property
    def bit_reversed(self) -> bool:
        """Whether x is sent in the order of GNU Radio's own polar blocks."""
        sent = self.layout.sent_positions[: self.mother_length]
        places = bit_reversal(self.mother_length)[sent]
        return bool((places[1:] > places[:-1]).all())

    @property
    def rate_matching(self) -> str | None:
        """One of "shorten", "puncture" and "repeat", or None if all of x is sent once."""
        sent = len(self.layout.sent) or self.mother_length
        if sent >= self.mother_length:
            return "repeat" if sent > self.mother_length else None
        return "shorten" if self.layout.shortened else "puncture"

    @property
    def design_ebn0(self) -> float | None:
        """The Eb/N0 in dB that the code was built for, if its construction has one."""
        return self.origin.design_ebn0

    @property
    def design_modulation(self) -> str | None:
        """The QAM that the code was built for, if any."""
        return self.origin.design_modulation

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
        return {"layout": self.layout, "origin": self.origin}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PolarCode) and self.layout == other.layout

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<PolarCode ({self.n}, {self.k}), {describe_crc(self.crc)}, {self.fingerprint}>"


def native_code(code: PolarCode | None) -> "_core.Code":
    """What the C++ encoder, decoder and blocks take."""
    if not isinstance(code, PolarCode):
        raise ValueError(f"code is {code!r}; it must be a fastpolar.PolarCode")
    return code._native
