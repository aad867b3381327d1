# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar demo`."""

import math
from typing import Annotated, Any

import typer

from ...codes.polar_code import PolarCode
from ...codes.well_known import paper_code
from ...decoder import Decoder
from ..option_groups import code_like_the_papers, decoder_options, with_group
from ..radio_options import needing_blocks

PAPER_POINTS = (3.0, 3.5, 4.0)
OTHER_POINTS = (1.0, 2.0, 3.0, 4.0)
HEADER = "Eb/N0 dB    frames  frame errors  CRC failures       FER       BER  us/frame   Mbit/s"


@with_group("code", code_like_the_papers)
@with_group("options", decoder_options)
def command(
    code: PolarCode | None,
    options: dict[str, Any],
    ebn0: Annotated[
        list[float] | None, typer.Option(help="Eb/N0 in dB; repeat it for more points.")
    ] = None,
    list_size: Annotated[int, typer.Option(help="A power of two from 1 to 1024.")] = 32,
    frames: Annotated[int, typer.Option(min=1, max=10**12, help="Frames at each point.")] = 10_000,
    seed: Annotated[int, typer.Option(min=0, max=10**9, help="Of the payloads and noise.")] = 0,
) -> None:
    """Send random payloads through a noisy GNU Radio flowgraph; show the error rate and speed.

    The code is the paper's (2048, 1723) with CRC-32, unless you give another.
    """
    with needing_blocks("the demo"):
        from gnuradio.fastpolar.apps.demo import NoisyLink, recorded_frames, seconds_per_frame

    points = ebn0 or (OTHER_POINTS if code else PAPER_POINTS)
    for point in points:
        if not (math.isfinite(point) and abs(point) <= 100):
            raise ValueError(f"--ebn0 is {point}; it must be from -100 to 100 dB")
    code = code or paper_code()
    options = {**options, "list_size": list_size}
    decoder = Decoder(code, **options)
    print("GNU Radio: random payloads > polar_encoder > BPSK > noise > list_crc_decoder")
    print(f"Code:      {code}")
    print(
        f"Decoder:   list sizes {', '.join(map(str, decoder.ladder))}; {decoder.isa}, "
        f"{'unrolled' if decoder.unrolled else 'run-time engine'}\n"
    )
    print(HEADER, flush=True)
    for point in points:
        link = NoisyLink(code, point, frames, seed, **options)
        link.run()
        if link.decoder.frames() < frames:
            # GNU Radio's run() takes Ctrl-C as a request to stop, and returns.
            raise KeyboardInterrupt
        seconds = seconds_per_frame(code, recorded_frames(code, point, seed), **options)
        print(
            f"{point:8.2f} {frames:9} {link.errors.frame_errors:13} "
            f"{link.decoder.crc_failures():13} {link.errors.frame_errors / frames:9.2e} "
            f"{link.errors.bit_errors / (frames * code.k):9.2e} {seconds * 1e6:9.1f} "
            f"{code.k / seconds / 1e6:8.1f}",
            flush=True,
        )
    print("\nThe speed is that of the decoder block on one core, in payload bits.")
