# SPDX-License-Identifier: GPL-3.0-or-later
"""Code files: our own JSON, and lists of numbers from elsewhere."""

from pathlib import Path
from typing import Any

from ...support.text import LineError, decode, read_bytes, write_atomically
from ..dynamic import convolution_taps
from ..layout import Layout
from ..recipe import Origin
from .arrays import lists_in_arrays
from .json_format import from_json, is_ours, to_json
from .meaning import Meaning, meaning_of
from .options import FILE_OPTIONS, Given
from .plain_text import lists_in_text
from .spellings import strings_as_lists

# What a list of numbers leaves open, with the defaults of `PolarCode`.
OPEN_ARGUMENTS: dict[str, Any] = {
    "n": None,
    "k": None,
    "crc": "crc16",
    "systematic": True,
    "bit_reversed": False,
    "frozen_values": None,
    "rate_matching": "auto",
    "convolution": None,
}
REVERSED = (
    "its positions are bit-reversed, and were put in natural order; to settle it, give "
    "index_order (--code-index-order on the command line): 'bit-reversed' or 'natural'"
)

Loaded = tuple[Layout, Origin, list[str]]
"""The code, and what the user should know of how it was read."""


def _own_format(text: str, given: dict[str, Any]) -> Loaded:
    layout, origin = from_json(text)
    if given:
        raise ValueError(f"this file gives the whole code; leave out {', '.join(given)}")
    return layout, origin, []


def _meaning_of_text(text: str, options: dict[str, Any]) -> Meaning:
    """A string counts as a list only if the file gives no code without it."""
    try:
        return meaning_of(lists_in_text(text), options)
    except ValueError:
        if (with_strings := strings_as_lists(text, options["variable"])) == text:
            raise
    return meaning_of(lists_in_text(with_strings), options)


def read_code_file(path: Path, arguments: dict[str, Any], **file_options: Any) -> Loaded:
    given = arguments | {name: value for name, value in file_options.items() if value is not None}
    options = OPEN_ARGUMENTS | dict.fromkeys(FILE_OPTIONS) | given
    place = "row"
    try:
        for name in arguments:
            if name not in OPEN_ARGUMENTS:
                raise ValueError(f"a code file takes no {name}, only {', '.join(OPEN_ARGUMENTS)}")
        Given.checked(options)
        if options["convolution"] is not None:
            options["convolution"] = convolution_taps(options["convolution"])
            if given.get("systematic") or options["frozen_values"] is not None:
                raise ValueError(
                    "convolution makes a PAC code; leave out systematic and frozen_values"
                )
        data = read_bytes(path)
        if (lists := lists_in_arrays(data)) is not None:
            meaning = meaning_of(lists, options)
        else:
            place, text = "line", decode(data)
            if is_ours(text, options["variable"]):
                return _own_format(text, given)
            meaning = _meaning_of_text(text, options)
    except LineError as error:
        raise ValueError(f"{path}, {place} {error.line}: {error}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    is_guessed = meaning.is_reversed and options["index_order"] is None
    return meaning.layout, Origin(), [REVERSED] if is_guessed else []


def write_code_file(path: Path, layout: Layout, origin: Origin) -> None:
    write_atomically(path, to_json(layout, origin))
