# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar decode`."""

import sys
from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
import typer
from numpy.typing import NDArray

from ...codes.polar_code import PolarCode
from ...decoder import Decoder, DecodeResult
from ...support.arguments import one_of
from .. import raw_streams as raw
from ..option_groups import code_like_the_default, code_or_default, decoder_options, with_group

LISTED = 10


def soft_values(frames: NDArray[np.uint8], samples: raw.Samples) -> NDArray[Any]:
    if samples is not raw.Samples.BITS:
        return frames.view(samples.dtype).real
    if frames.max(initial=0) > 1:
        raise ValueError(
            f"the input holds the byte {frames.max()}, and --format bits takes only 0 and 1; for "
            "soft values, use --format char or float"
        )
    return 2 * frames.view(np.int8) - 1


def _listed(items: list[str], count: int) -> str:
    return ", ".join(items + ["..."] * (count > len(items)))


class Tally:
    def __init__(self, has_crc: bool, limits_risk: bool) -> None:
        self.frames = 0
        self.failures = 0
        self._checks = ["the CRC"] * has_crc + ["--max-risk"] * limits_risk
        self._first_failures: list[str] = []
        self._rntis: Counter[int] = Counter()

    def add(self, result: DecodeResult) -> None:
        failed = self.frames + np.flatnonzero(~result.crc_ok)
        self._first_failures += map(str, failed[: LISTED - len(self._first_failures)])
        self.frames += result.crc_ok.size
        self.failures += failed.size
        if result.rnti is not None:
            self._rntis.update(result.rnti[result.crc_ok].tolist())

    def lines(self) -> Iterator[str]:
        yield self._verdict()
        if self._rntis:
            found = [f"{rnti:#06x} ({count})" for rnti, count in self._rntis.most_common(LISTED)]
            yield f"RNTIs, with their numbers of frames: {_listed(found, len(self._rntis))}"

    def _verdict(self) -> str:
        if not self._checks and not self.failures:
            return f"{self.frames} frames; without a CRC, none was checked"
        fate = f"failed {' or '.join(self._checks)}" if self._checks else "were wholly erased"
        text = f"{self.frames} frames, {self.failures} {fate}"
        if self.failures == self.frames > 0:
            return f"{text}; check the code, --format and --positive"
        if self.failures:
            return f"{text} (counting from 0: {_listed(self._first_failures, self.failures)})"
        return text


@with_group("code", code_like_the_default)
@with_group("options", decoder_options)
def command(
    code: PolarCode | None,
    options: dict[str, Any],
    source: raw.Source = raw.STANDARD,
    target: raw.Target = raw.STANDARD,
    samples: raw.SamplesOption = raw.Samples.FLOAT,
    payload: raw.PayloadsOption = raw.Payloads.BYTES,
    length: Annotated[
        int | None, typer.Option(min=0, help="Write this many bytes; fewer is an error.")
    ] = None,
    list_size: Annotated[int, typer.Option(help="A power of two from 1 to 1024.")] = 8,
    positive: Annotated[
        str, typer.Option(help="The bit that a positive value stands for: 1, 0 or auto.")
    ] = "1",
    threads: Annotated[int, typer.Option(help="Threads that share the frames.")] = 1,
) -> None:
    """Decode samples, as GNU Radio's File Sink writes them, from a file or a pipe.

    Every frame is written; the exit status is 1 if one failed its CRC or was cut short.
    The code is (1024, 512) with CRC-16, unless you give another.
    """
    code = code_or_default(code)
    signs: dict[str, int | str] = {"1": 1, "0": 0, "auto": "auto"}
    sign = one_of("--positive", positive, signs)
    decoder = Decoder(code, list_size, positive=sign, threads=threads, **options)
    frame_bytes = code.n * samples.dtype.itemsize
    framer = raw.Framer(frame_bytes)
    octets = raw.Framer(8)
    tally = Tally(has_crc=code.crc is not None, limits_risk=options["max_risk"] < 1)
    room = sys.maxsize if length is None else length

    with raw.opened(source, target) as (reader, writer):

        def put(data: NDArray[np.uint8]) -> None:
            nonlocal room
            raw.write(writer, data[:room])
            room = max(0, room - data.size)

        for piece in raw.pieces(reader):
            soft = soft_values(framer.frames(piece), samples)
            result = decoder.decode(soft, packed=payload is raw.Payloads.PACKED)
            tally.add(result)
            data = result.bits.ravel()
            put(np.packbits(octets.frames(data)) if payload is raw.Payloads.BYTES else data)
        put(np.packbits(octets.rest))

    for line in tally.lines():
        print(f"fastpolar: {line}", file=sys.stderr)
    if framer.rest.size:
        raise ValueError(
            f"the input ends {framer.rest.size} bytes into a frame; {code.n} samples of --format "
            f"{samples.value} take {frame_bytes}"
        )
    if length is not None and room > 0:
        raise ValueError(f"the input gives {length - room} bytes, and --length is {length}")
    if tally.failures:
        raise typer.Exit(1)
