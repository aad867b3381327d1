# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar simulate`."""

import inspect
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...codes.polar_code import PolarCode
from ...codes.qam import QAM_BITS
from ...options.modulations import MODULATIONS
from ..option_groups import decoder_options, optional_code, with_group
from ..spelling import count, items, whole_numbers

if TYPE_CHECKING:
    from ...ldpc import LdpcCode
    from ...simulation import Curve

WorkersOption = Annotated[int | None, typer.Option(help="Threads (default: one a core).")]
SchedulerOption = Annotated[
    str | None, typer.Option(help="Run on this Dask scheduler's workers.", metavar="ADDRESS")
]


def _in(panel: str, text: str, *flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, help=text, rich_help_panel=panel, **settings)


def _polar_codes(**options: Any) -> list[PolarCode]:
    """The shared options for a code, with --code as often as the user likes."""
    files = options.pop("code_file") or [None]
    return [code for file in files if (code := optional_code(**options, code_file=file))]


_shared = inspect.signature(optional_code)
_code_files = Annotated[
    list[Path] | None, _in("Code", "A code file. Repeatable.", "--code", metavar="FILE")
]
_polar_codes.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        option.replace(annotation=_code_files) if name == "code_file" else option
        for name, option in _shared.parameters.items()
    ]
)


def _spelt_polar_code(text: str) -> PolarCode:
    parts = re.fullmatch(r"(\d+),(\d+)(?:,([\w-]+)(?:,(-?\d*\.?\d+))?)?", text.replace(" ", ""))
    if parts is None:
        raise ValueError(f"--polar is {text!r}; it must be N,K or N,K,CRC or N,K,CRC,DESIGN_EBN0")
    n, k, crc, design = parts.groups()
    return PolarCode(int(n), int(k), crc or "crc16", design_ebn0=float(design) if design else None)


def _ldpc_code(text: str) -> "LdpcCode":
    from ...ldpc import STANDARD_NAMES, LdpcCode

    if text in STANDARD_NAMES:
        return LdpcCode.standard(text)
    if not Path(text).expanduser().exists():
        raise ValueError(f"--ldpc is {text!r}: no file, and none of {', '.join(STANDARD_NAMES)}")
    return LdpcCode.load(text)


def _crossed(codes: list[Any], **choices: list[Any]) -> Iterator["Curve"]:
    from ...simulation import Curve

    for code, *values in itertools.product(codes, *choices.values()):
        yield Curve(code, **dict(zip(choices, values, strict=True)))


def _ldpc_decoders(
    iterations: Annotated[str, _in("LDPC", "The most iterations, or a list.")] = "10",
    schedule: Annotated[str, _in("LDPC", "layered, flooding, or both.")] = "layered",
    scale: Annotated[float | None, _in("LDPC", "Scaled min-sum (default: 0.75).")] = None,
    offset: Annotated[float | None, _in("LDPC", "Offset min-sum, in units of LLR.")] = None,
    early_stop: Annotated[bool, _in("LDPC", "End a frame once all its checks hold.")] = True,
) -> dict[str, list[Any]]:
    return {
        "iterations": whole_numbers("--iterations", iterations),
        "schedule": items(schedule),
        "scale": [scale],
        "offset": [offset],
        "early_stop": [early_stop],
    }


@with_group("ldpc_decoders", _ldpc_decoders)
@with_group("decoder", decoder_options)
@with_group("codes", _polar_codes)
def command(
    codes: list[PolarCode],
    decoder: dict[str, Any],
    ldpc_decoders: dict[str, list[Any]],
    ebn0: Annotated[
        list[str] | None,
        typer.Option(help="Eb/N0 in dB: a value, a list, or start:stop:step.", metavar="DB"),
    ] = None,
    erasures: Annotated[
        list[str] | None,
        typer.Option(help="Erasure probabilities in place of --ebn0, for bec.", metavar="P"),
    ] = None,
    channel: Annotated[str, typer.Option(help="awgn, rayleigh, block, bsc or bec.")] = "awgn",
    blocks: Annotated[
        int | None, typer.Option(help="Fading blocks in a frame, for block (default: 4).")
    ] = None,
    modulation: Annotated[
        str, typer.Option(help=f"{', '.join([*MODULATIONS, *QAM_BITS])}.")
    ] = "bpsk",
    errors: Annotated[
        int, typer.Option(help="A point ends at this many frame errors.", parser=count)
    ] = 100,
    max_frames: Annotated[
        int, typer.Option(help="Or at this many frames, as 1e9.", parser=count)
    ] = 10_000_000,
    min_fer: Annotated[
        float, typer.Option(help="A curve ends with its first point below this.")
    ] = 0.0,
    seed: Annotated[int, typer.Option(help="Picks the payloads and the noise.")] = 0,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    out: Annotated[
        Path | None, typer.Option(help="A .csv or .json file. If it exists, the run goes on.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="A .png, .svg or .pdf file to draw.")] = None,
    polar: Annotated[
        list[str] | None,
        _in(
            "Code",
            "Another polar code; the options above do not touch it. Repeatable.",
            metavar="N,K[,CRC[,DB]]",
        ),
    ] = None,
    uncoded: Annotated[bool, _in("Code", "Add frames of 1000 uncoded bits.", "--uncoded")] = False,
    list_size: Annotated[
        list[str] | None,
        _in("Decoder", "A list size (default: 8), or several, as 2,8,32.", metavar="L"),
    ] = None,
    ldpc: Annotated[
        list[str] | None,
        _in(
            "LDPC",
            "802.3an, 802.11n-1/2 (or -2/3, -3/4, -5/6), or an alist file. Repeatable.",
            metavar="CODE",
        ),
    ] = None,
) -> None:
    """Measure frame and bit error rates over Eb/N0.

    Each code runs with each decoder. --nodes and --precision take lists too.
    """
    from ...simulation import Uncoded, simulate

    if not ldpc and ldpc_decoders != _ldpc_decoders():
        raise ValueError("--iterations, --schedule, --scale, --offset and so on need --ldpc")
    choices = {name: [value] for name, value in decoder.items()}
    choices |= {name: items(decoder[name]) for name in ("nodes", "precision")}
    common = {name: choices[name] for name in ("precision", "isa")}
    curves = [
        *_crossed(
            [*codes, *map(_spelt_polar_code, polar or [])],
            list_size=whole_numbers("--list-size", *list_size or ["8"]),
            **choices,
        ),
        *_crossed([_ldpc_code(text) for text in ldpc or []], **ldpc_decoders, **common),
        *_crossed([Uncoded()] if uncoded else [], isa=common["isa"]),
    ]
    if not curves:
        raise ValueError("give a code: --n and --k, --code FILE, --polar N,K, --ldpc or --uncoded")
    if not ebn0 and not erasures:
        raise ValueError("--ebn0 is missing; give a value in dB, a list, or start:stop:step")
    simulate(
        curves,
        ",".join(ebn0) if ebn0 else None,
        erasures=",".join(erasures) if erasures else None,
        channel=channel.lower(),
        blocks=blocks,
        modulation=modulation.lower(),
        errors=errors,
        max_frames=max_frames,
        min_fer=min_fer,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
        out=out,
        plot=plot,
        progress=True,
    )
