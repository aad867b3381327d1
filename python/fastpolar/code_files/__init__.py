"""Code files: our own JSON, and lists of numbers from elsewhere."""

import re
from pathlib import Path
from typing import Any

from ..layout import Layout
from ..recipe import Origin, build_layout
from .json_format import FORMAT, from_json, to_json
from .meaning import code_arguments
from .number_list import parse_numbers
from .text import LineError, read_text, write_atomically

# What a list of numbers leaves open, with the defaults of `PolarCode`.
OPEN_ARGUMENTS: dict[str, Any] = {
    "n": None,
    "k": None,
    "crc": "crc16",
    "systematic": True,
    "bit_reversed": False,
    "frozen_values": None,
    "rate_matching": "auto",
}


def _parse(
    text: str, holds: str | None, counts_from: int | None, arguments: dict[str, Any]
) -> tuple[Layout, Origin]:
    if re.match(r'\s*\{\s*"[^\W\d]', text) or f'"{FORMAT}"' in text:
        options = {"holds": holds, "counts_from": counts_from}
        given = [*arguments, *(name for name, value in options.items() if value is not None)]
        if given:
            raise ValueError(f"this file gives the whole code; leave out {', '.join(given)}")
        return from_json(text)
    chosen = OPEN_ARGUMENTS | arguments
    found = code_arguments(
        parse_numbers(text), holds, counts_from, chosen["n"], chosen["k"], chosen["crc"]
    )
    return build_layout(**(chosen | found), design_ebn0=None)


def read_code_file(
    path: Path, holds: str | None, counts_from: int | None, arguments: dict[str, Any]
) -> tuple[Layout, Origin]:
    try:
        for name in arguments:
            if name not in OPEN_ARGUMENTS:
                raise ValueError(f"a code file takes no {name}, only {', '.join(OPEN_ARGUMENTS)}")
        return _parse(read_text(path), holds, counts_from, arguments)
    except LineError as error:
        raise ValueError(f"{path}, line {error.line}: {error}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def write_code_file(path: Path, layout: Layout, origin: Origin) -> None:
    write_atomically(path, to_json(layout, origin))
