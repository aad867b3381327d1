# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar generate`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.progress import track

from ...codes.polar_code import PolarCode, native_code
from ...generator.c_encoder import c_encoder_source
from ...generator.cache import cache_folder
from ...generator.libraries import provide, wanted_libraries
from ...gmsk.node import CHIPS, DEFAULT_CHIP, DEFAULT_FREQUENCY, Node, is_sketch_folder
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


def _node(text: str, **more: Any) -> Any:
    return typer.Option(help=text, rich_help_panel="Sensor node", **more)


@dataclass(frozen=True)
class NodeOptions:
    node: Annotated[
        Path | None,
        _node("Write a GMSK node's C code and Arduino sketch into this folder.", metavar="FOLDER"),
    ] = None
    chip: Annotated[str | None, _node(f"{', '.join(CHIPS)}; {DEFAULT_CHIP} by default.")] = None
    freq: Annotated[float | None, _node(f"In Hz; {DEFAULT_FREQUENCY / 1e6:g}e6 by default.")] = None
    bit_rate: Annotated[
        float | None, _node("By default the nearest to 15625 at which the chip's index is 0.5.")
    ] = None
    power: Annotated[int | None, _node("In dBm; 10 by default, or what the band allows.")] = None
    interval: Annotated[
        float | None, _node("Seconds between bursts; 10 by default, or what the band needs.")
    ] = None

    def __post_init__(self) -> None:
        if self.node is None and any(value is not None for value in vars(self).values()):
            raise ValueError(
                "--chip, --freq, --bit-rate, --power and --interval need --node FOLDER"
            )

    def write(self, folder: Path) -> None:
        frequency = DEFAULT_FREQUENCY if self.freq is None else self.freq
        chip = DEFAULT_CHIP if self.chip is None else self.chip
        node = Node(chip, frequency, self.bit_rate, self.power, self.interval)
        for path in node.write(folder):
            print(f"Kept the file that was there as {path}")
        if not is_sketch_folder(folder):
            print(
                "The Arduino IDE will not accept this folder's name. To use the sketch, give the "
                "folder and its .ino file a name of up to 63 letters, digits and underscores."
            )
        print(f"Wrote a node for the {node.chip.title} to {folder}.")
        print(node.limits)
        print(f"The node sends at {node.power} dBm, every {node.interval:g} s. Receive it with:")
        print(f"  {node.command}")


@with_group("code", optional_code)
@with_group("decoder", decoder_options)
@with_group("node", NodeOptions)
def command(
    code: PolarCode | None,
    decoder: dict[str, Any],
    node: NodeOptions,
    list_size: Annotated[
        list[str] | None,
        typer.Option(help="One, or several as 2,8.", metavar="L", show_default="8 and 32"),
    ] = None,
    c_encoder: Annotated[
        Path | None, typer.Option(help="Write the encoder to this C99 file, and compile nothing.")
    ] = None,
    c_name: Annotated[str, typer.Option(help="The prefix of the names in that file.")] = "polar",
) -> None:
    """Compile an unrolled decoder into your cache, or write C for a microcontroller."""
    if node.node is not None:
        if code is not None or c_encoder is not None:
            raise ValueError("--node has a code of its own; leave out --c-encoder and the code")
        node.write(node.node)
        return
    if code is None:
        raise ValueError("give the code as --n and --k, or as --code FILE; or give --node FOLDER")
    if c_encoder is None:
        _compile(code, whole_numbers("--list-size", *list_size or ["8,32"]), decoder)
        return
    c_encoder.write_text(c_encoder_source(code, c_name))
    print(f"Wrote the encoder of {code} to {c_encoder}")
