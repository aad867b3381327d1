# SPDX-License-Identifier: GPL-3.0-or-later
"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from ..codes.dynamic import DYNAMIC
from ..codes.files.options import FILE_OPTIONS
from ..codes.polar_code import PolarCode
from ..codes.well_known import PAPER_CODE
from ..options import OPTIONS
from ..options.option import Option

Command = Callable[..., None]

# The code options whose flags are not their names.
ODD_FLAGS = {
    "systematic": "--systematic/--non-systematic",
    "nr_link": "--nr",
    "code_file": "--code",
    "holds": "--code-holds",
    **{name: f"--code-{name.replace('_', '-')}" for name in FILE_OPTIONS},
}
CONSTRUCTING = ("design_ebn0", "construction", "design_erasure", "design_modulation")
DEFAULT_CODE: dict[str, Any] = {"n": 1024, "k": 512}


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


def _code(flag: str, text: str) -> Any:
    return _option(flag, text, "Code")


def _octal(text: str) -> int:
    try:
        return int(text, 8)
    except ValueError:
        raise ValueError(f"--convolution is {text!r}; it must be an octal number, as 133") from None


def _rnti(text: str) -> int | str | list[int]:
    if text.lower() == "any":
        return text
    try:
        values = [int(item, 16 if "x" in item.lower() else 10) for item in text.split(",")]
    except ValueError:
        raise ValueError(
            f"--rnti is {text!r}; it must be a number, a list such as 0xffff,17921, or any"
        ) from None
    return values if len(values) > 1 else values[0]


@dataclass(frozen=True)
class CodeOptions:
    """The options that describe a code. Each is None unless the user gave it."""

    n: Annotated[int | None, _code("--n", "Bits sent in a frame.")] = None
    k: Annotated[int | None, _code("--k", "Payload bits in a frame.")] = None
    crc: Annotated[
        str | None,
        _code("--crc", "none, crc6, crc8, crc11, crc16 (default), crc24c, crc32, or a width."),
    ] = None
    design_ebn0: Annotated[
        float | None, _code("--design-ebn0", "The Eb/N0 in dB to build the code for.")
    ] = None
    construction: Annotated[
        str | None,
        _code("--construction", "ga (default), subcode, pac, bhattacharyya, bec, pw or nr."),
    ] = None
    systematic: Annotated[
        bool | None,
        _code("--systematic/--non-systematic", "Whether the payload shows in the codeword."),
    ] = None
    bit_reversed: Annotated[
        bool | None, _code("--bit-reversed", "Send in the order of GNU Radio's own polar blocks.")
    ] = None
    nr_link: Annotated[
        str | None,
        _code("--nr", "uplink, downlink or broadcast: the 5G NR code with this n and k."),
    ] = None
    rnti: Annotated[
        str | None, _code("--rnti", "The RNTI of a 5G NR downlink code; or a list, or any.")
    ] = None
    code_file: Annotated[
        Path | None, _code("--code", "A code file: ours, or another tool's list or mask.")
    ] = None
    holds: Annotated[
        str | None, _code("--code-holds", "What a plain code file holds, if you are asked.")
    ] = None
    counts_from: Annotated[
        int | None,
        _code("--code-counts-from", "0 or 1: where a plain code file's positions start."),
    ] = None
    index_order: Annotated[
        str | None,
        _code("--code-index-order", "natural or bit-reversed: a plain code file's positions."),
    ] = None
    variable: Annotated[
        str | None, _code("--code-variable", "The array or column to take from a code file.")
    ] = None
    design_erasure: Annotated[
        float | None, _code("--design-erasure", "The erasure probability to build for, with bec.")
    ] = None
    design_modulation: Annotated[
        str | None, _code("--design-modulation", "16qam, 64qam or 256qam: the QAM to build for.")
    ] = None
    convolution: Annotated[
        str | None, _code("--convolution", "The taps of a PAC code, in octal, as 133.")
    ] = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def code(self, default: dict[str, Any] | None = None) -> PolarCode | None:
        """None if no option was given. Without n and k, the others change the `default` code."""
        given = self.given()
        if not given:
            return None
        if self.convolution is not None:
            given["convolution"] = _octal(self.convolution)
        if self.code_file is not None:
            self.refuse("does not go with --code", *CONSTRUCTING, "nr_link", "rnti")
            return PolarCode.load(given.pop("code_file"), **given)
        self.refuse("needs --code FILE", *FILE_OPTIONS)
        if self.systematic and self.construction in DYNAMIC:
            raise ValueError(f"--construction {self.construction} makes no systematic code")
        if default and self.n is None and self.k is None and self.nr_link is None:
            self.refuse("needs --nr downlink", "rnti")
            return PolarCode(**default | given)
        if self.n is None or self.k is None:
            raise ValueError("a code needs both --n and --k, or --code FILE")
        if self.nr_link is None:
            self.refuse("needs --nr downlink", "rnti")
            return PolarCode(**given)
        fixed = ("crc", *CONSTRUCTING, "convolution", "systematic", "bit_reversed")
        self.refuse("does not go with --nr, since the standard settles it", *fixed)
        return PolarCode.nr(self.n, self.k, self.nr_link, _rnti(str(self.rnti or 0)))

    def refuse(self, reason: str, *names: str) -> None:
        """Raises if the user gave one of these options."""
        for name in names:
            if getattr(self, name) is not None:
                flag = ODD_FLAGS.get(name, f"--{name.replace('_', '-')}")
                raise ValueError(f"{flag} {reason}")


def _code_group(default: dict[str, Any] | None) -> Callable[..., PolarCode | None]:
    """Takes the fields of `CodeOptions`, and gives their code, or None if all are left out."""

    def code(**options: Any) -> PolarCode | None:
        return CodeOptions(**options).code(default)

    code.__signature__ = inspect.signature(CodeOptions)  # type: ignore[attr-defined]
    return code


optional_code = _code_group(None)
code_like_the_default = _code_group(DEFAULT_CODE)
code_like_the_papers = _code_group(PAPER_CODE)


def code_or_default(code: PolarCode | None) -> PolarCode:
    return code or PolarCode(**DEFAULT_CODE)


def decoder_options(**flags: Any) -> dict[str, Any]:
    """Keyword arguments for `Decoder`. Commands declare the list size and threads themselves."""
    return {name: OPTIONS[name].from_flag(value) for name, value in flags.items()}


def _decoder_flag(option: Option) -> inspect.Parameter:
    default = option.flag_default or option.default
    flag = "--" + option.name.replace("_", "-")
    if isinstance(default, bool):
        flag += f"/--no-{flag[2:]}"
    annotation = Annotated[type(default), _option(flag, option.flag_help, "Decoder")]  # type: ignore[valid-type]
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


decoder_options.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [_decoder_flag(option) for option in OPTIONS.values() if option.flag_help]
)
