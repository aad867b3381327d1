# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts and lists, as people type them."""

import re

import typer


def items(*texts: str) -> list[str]:
    return [item for text in texts for item in text.replace(",", " ").split()] or [""]


def count(text: str) -> int:
    """Takes 1000000, 1,000,000 and 1e6."""
    digits = str(text).replace(",", "")
    if re.fullmatch(r"\d+(\.\d+)?[eE]\+?\d\d?", digits) and float(digits) % 1 == 0:
        return int(float(digits))
    if not re.fullmatch(r"\d+(_\d+)*|\d{1,3}(,\d{3})+", str(text)):
        raise typer.BadParameter(f"{text!r} is no count, such as 500 or 1e7")
    return int(digits)


def whole_numbers(flag: str, *texts: str) -> list[int]:
    if not all(item.isdecimal() for item in items(*texts)):
        raise ValueError(f"{flag} is {','.join(texts)!r}; it must be a number or a list, as 2,8,32")
    return [int(item) for item in items(*texts)]
