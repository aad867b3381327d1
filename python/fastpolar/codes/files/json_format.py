# SPDX-License-Identifier: GPL-3.0-or-later
"""Our own code file. It holds the whole layout, so reading it runs no construction."""

import json
import re
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

from ...support.arguments import flag, whole_number
from ...support.text import LineError
from ..crc import Crc
from ..layout import MAX_LENGTH, Layout, as_tuple
from ..qam import QAM_BITS
from ..recipe import CONSTRUCTIONS, MAX_DESIGN_DB, Origin, whole_numbers
from .spellings import strings_as_lists

FORMAT = "fastpolar-code"
VERSION = 1
"""A file has this version, which every release reads, unless its code needs the next."""
NEWEST_VERSION = 2
FIELDS_OF_VERSION_2 = ("convolution", "filler_bits", "mask_bits", "masks")
MAX_CHECKS_OF_VERSION_1 = 8
REQUIRED = ("length", "payload_bits", "crc", "frozen")
HEADER = ("format", "version", "fingerprint", "about")
CRC_KEYS = ("width", "poly", "init", "xor_out")


def _version_for(layout: Layout) -> int:
    has_new_fields = any(getattr(layout, name) for name in FIELDS_OF_VERSION_2)
    return (
        NEWEST_VERSION
        if has_new_fields or len(layout.checks) > MAX_CHECKS_OF_VERSION_1
        else VERSION
    )


def to_json(layout: Layout, origin: Origin) -> str:
    about = {"n": layout.sent_bits, "k": layout.payload_bits} | asdict(origin)
    if origin.design_modulation is None:
        del about["design_modulation"]
    header = dict(
        zip(HEADER, (FORMAT, _version_for(layout), layout.fingerprint, about), strict=True)
    )
    entries = header | layout.to_fields()
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def is_ours(text: str, variable: str | None = None) -> bool:
    """Even if it is damaged. Another tool's object has a list of numbers, and other keys."""
    if f'"{FORMAT}"' in text:
        return True
    has_our_keys = re.search(r'(?i)"(?:format|fingerprint|payload_bits)"', text)
    has_a_list = re.search(r"\[(?:\s*[\w.+-]+\s*,){3}", text)
    is_foreign = not has_our_keys and (has_a_list or strings_as_lists(text, variable) != text)
    return bool(re.match(r'\s*\{\s*"[^\W\d]', text) and not is_foreign)


def _count(name: str, value: object) -> int:
    return whole_number(name, value, 0, MAX_LENGTH)


def _list(name: str, value: object, most: int = MAX_LENGTH - 1) -> tuple[int, ...]:
    if isinstance(value, list) and len(value) > MAX_LENGTH:
        raise ValueError(f"{name} has {len(value)} entries; the limit is {MAX_LENGTH}")
    return as_tuple(whole_numbers(name, value, most))


def _crc(name: str, value: object) -> Crc | None:
    if value is None:
        return None
    if not isinstance(value, dict) or set(value) != set(CRC_KEYS) or None in value.values():
        raise ValueError(f"{name} must be null, or have the numbers {', '.join(CRC_KEYS)}")
    return Crc(**value)


def _checks(name: str, value: object) -> tuple[tuple[int, tuple[int, ...]], ...]:
    if not isinstance(value, list) or not all(isinstance(c, list) and len(c) == 2 for c in value):
        raise ValueError(f"{name} must be a list of pairs: a position, and a list of its sources")
    return tuple((_count("a check", at), _list("its sources", sources)) for at, sources in value)


READERS: dict[str, Callable[[str, object], Any]] = {
    "length": _count,
    "payload_bits": _count,
    "crc": _crc,
    "frozen": _list,
    "systematic": flag,
    "frozen_values": partial(_list, most=1),
    "sent": _list,
    "shortened": _list,
    "message_order": _list,
    "checks": _checks,
    "segments": _count,
    "padding_bits": _count,
    "convolution": partial(_list, most=1),
    "filler_bits": _count,
    "mask_bits": _count,
    "masks": _list,
}


def _origin(about: object) -> Origin:
    """`about` is only a note, so what makes no sense in it is dropped."""
    notes = about if isinstance(about, dict) else {}
    construction, ebn0 = notes.get("construction"), notes.get("design_ebn0")
    modulation = notes.get("design_modulation")
    return Origin(
        construction if construction in CONSTRUCTIONS else None,
        float(ebn0) if isinstance(ebn0, int | float) and abs(ebn0) <= MAX_DESIGN_DB else None,
        modulation if modulation in tuple(QAM_BITS) else None,
    )


def _untitled(text: str) -> str:
    """Without the lines of text above the object, or Markdown's fence around it."""
    title, brace, rest = text.partition("{")
    if not brace or re.search(r'"\s*:|\[\s*\Z', title):
        return text
    return "\n" * title.count("\n") + brace + rest.rstrip().removesuffix("```")


def _parse(text: str) -> dict[str, Any]:
    try:
        entries = json.loads(_untitled(text))
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"this is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise ValueError("its JSON is nested too deeply") from None
    if not isinstance(entries, dict):
        raise ValueError("its JSON must be one object, in braces")
    return entries


def from_json(text: str) -> tuple[Layout, Origin]:
    def fault(key: str, cause: str) -> LineError:
        found = re.search(rf'"{re.escape(key)}"\s*:', text)
        return LineError(text.count("\n", 0, found.start() if found else 0) + 1, cause)

    entries = _parse(text)
    if entries.get("format") != FORMAT:
        raise fault(
            "format",
            f'a JSON code file must have "format": "{FORMAT}"; of any other, keep only the list',
        )
    if "version" not in entries:
        raise ValueError('"version" is missing')
    if isinstance(entries["version"], str):
        raise fault("version", "the version is text; write each number without quotes")
    if (version := entries["version"]) not in (VERSION, NEWEST_VERSION):
        raise fault(
            "version",
            f"the format's version is {version!r:.20}, and this release reads {VERSION} and "
            f"{NEWEST_VERSION}; a higher one needs a newer fastpolar",
        )
    values = {}
    for key, value in entries.items():
        if key in READERS:
            try:
                values[key] = READERS[key](key, value)
            except ValueError as error:
                raise fault(key, f"{error!s:.200}") from None
        elif key not in HEADER:
            raise fault(key, f"{key!r:.40} is not a field of a code file")
    for key in REQUIRED:
        if key not in values:
            raise ValueError(f'"{key}" is missing')
    layout = Layout(**values)
    try:
        layout.to_native()
    except ValueError as error:
        raise fault(_field_blamed(str(error)), str(error)) from None
    if entries.get("fingerprint", layout.fingerprint) != layout.fingerprint:
        raise fault(
            "fingerprint",
            f"the contents have the fingerprint {layout.fingerprint}, so the file is damaged or "
            "was edited; to keep an edit, put that fingerprint here",
        )
    return layout, _origin(entries.get("about"))


def _field_blamed(complaint: str) -> str:
    """The field that a complaint of the core is about."""
    clues = {
        "convolution": "convolution",
        "filler_bits": "filler_bits",
        "mask_bits": "mask_bits",
        "masks": "masks",
        "frozen value": "frozen_values",
        "shortened": "shortened",
        "check": "checks",
        "frozen": "frozen",
        "message": "message_order",
        "segments": "segments",
        "payload": "payload_bits",
        "mother length": "length",
    }
    return next((field for clue, field in clues.items() if clue in complaint), "sent")
