"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ..code import PolarCode

Command = Callable[..., None]


def with_group(name: str, build: Callable[..., Any]) -> Callable[[Command], Command]:
    """Gives a command the options of `build`, and passes it the result as the argument `name`."""
    group = inspect.signature(build).parameters

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def wrapper(**options: Any) -> None:
            built = build(**{option: options.pop(option) for option in group})
            command(**options, **{name: built})

        own = [p for p in inspect.signature(command).parameters.values() if p.name != name]
        merged = [p.replace(kind=p.KEYWORD_ONLY) for p in [*own, *group.values()]]
        wrapper.__signature__ = inspect.Signature(merged)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {p.name: p.annotation for p in merged}
        return wrapper

    return decorate


def _option(flag: str, text: str, panel: str) -> Any:
    return typer.Option(flag, help=text, rich_help_panel=panel)


def optional_code(
    n: Annotated[int | None, _option("--n", "Bits sent in a frame.", "Code")] = None,
    k: Annotated[int | None, _option("--k", "Payload bits in a frame.", "Code")] = None,
    crc: Annotated[
        str | None,
        _option("--crc", "none, crc6, crc8, crc11, crc16 (default), crc24c or crc32.", "Code"),
    ] = None,
    design_ebn0: Annotated[
        float | None, _option("--design-ebn0", "The Eb/N0 in dB to build the code for.", "Code")
    ] = None,
    code_file: Annotated[
        Path | None, _option("--code", "A code file, in place of the options above.", "Code")
    ] = None,
) -> PolarCode | None:
    """None if no option was given, so that the command can take its own default."""
    described = any(value is not None for value in (n, k, crc, design_ebn0))
    if code_file is not None:
        if described:
            raise ValueError(
                "--code gives the whole code; leave out --n, --k, --crc, --design-ebn0"
            )
        return PolarCode.load(code_file)
    if not described:
        return None
    if n is None or k is None:
        raise ValueError("a code needs both --n and --k, or --code FILE")
    return PolarCode(n, k, crc or "crc16", design_ebn0=design_ebn0)


def _adaptive(text: str) -> bool | list[int]:
    if text in ("on", "off"):
        return text == "on"
    if not all(size.strip().isdecimal() for size in text.split(",")):
        raise ValueError(f"--adaptive is {text!r}; it must be on, off or list sizes such as 1,4")
    return [int(size) for size in text.split(",")]


def decoder_options(
    adaptive: Annotated[
        str, _option("--adaptive", "on, off, or the list sizes to try first, as 1,4.", "Decoder")
    ] = "on",
    precision: Annotated[str, _option("--precision", "int8 or float32.", "Decoder")] = "int8",
    isa: Annotated[
        str, _option("--isa", "auto, generic, sse4, avx2, avx512 or neon.", "Decoder")
    ] = "auto",
    nodes: Annotated[str, _option("--nodes", "exact, spc4, spc4+ or none.", "Decoder")] = "exact",
) -> dict[str, Any]:
    """Keyword arguments for `Decoder`. Commands declare the list size and threads themselves."""
    return {"adaptive": _adaptive(adaptive), "precision": precision, "isa": isa, "nodes": nodes}
