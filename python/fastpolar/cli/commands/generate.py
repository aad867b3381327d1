# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.progress import track

from ...codes.polar_code import PolarCode, native_code
from ...generator.c_encoder import c_encoder_source
from ...generator.cache import cache_folder
from ...generator.libraries import provide, wanted_libraries
from ...options import native_options
from ..option_groups import decoder_options, optional_code, with_group
from ..spelling import whole_numbers


def _compile(code: PolarCode, list_sizes: list[int], decoder: dict[str, Any]) -> None:
    ladders = [native_options(code, size, unroll=False, **decoder) for size in list_sizes]
    if any(options.isa == "generic" for options in ladders):
        raise ValueError("--isa generic has no unrolled decoders; choose another, or auto")
    for options in ladders:
        options.unrolled = True
    needs = (wanted_libraries(native_code(code), options) for options in ladders)
    wanted = list(dict.fromkeys(library for need in needs for library in need))
    if not wanted:
        print(
            f"{code} has these decoders built in, or their lists are too wide to gain by it; "
            "there is nothing to compile."
        )
        return
    for _ in track(provide(wanted), "Compiling", total=len(wanted), console=Console(stderr=True)):
        pass
    sizes = ", ".join(map(str, list_sizes))
    print(f"{code} is unrolled for list sizes {sizes} in {cache_folder()}")


@with_group("code", optional_code)
@with_group("decoder", decoder_options)
def command(
    code: PolarCode | None,
    decoder: dict[str, Any],
    list_size: Annotated[
        list[str] | None,
        typer.Option(help="One, or several as 2,8.", metavar="L", show_default="8 and 32"),
    ] = None,
    c_encoder: Annotated[
        Path | None, typer.Option(help="Write the encoder to this C99 file, and compile nothing.")
    ] = None,
    c_name: Annotated[str, typer.Option(help="The prefix of the names in that file.")] = "polar",
) -> None:
    """Compile an unrolled decoder into your cache, or write an encoder for a microcontroller."""
    if code is None:
        raise ValueError("give the code as --n and --k, or as --code FILE")
    if c_encoder is None:
        _compile(code, whole_numbers("--list-size", *list_size or ["8,32"]), decoder)
        return
    c_encoder.write_text(c_encoder_source(code, c_name))
    print(f"Wrote the encoder of {code} to {c_encoder}")
