# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts text into words, numbers and brackets, as people and programming languages spell them."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from ...support.text import LineError
from ..layout import MAX_LENGTH
from .number_list import MAX_BITS, MAX_WORDS, TOO_MANY, NumberList
from .spellings import CELL_ERROR, respelled

OPENERS, CLOSERS, ASSIGNMENTS = set("[({"), set("])}"), set("=:")
MARKS = OPENERS | CLOSERS | ASSIGNMENTS
MAX_TITLE_NUMBERS = 3
""""(N, K) = (256, 128)" is a title, and a longer run of numbers is not."""

RANGE = r"\d+(?:(?::\d+){1,2}|(?:-|\.\.=?)\d+)(?![\d.:-])"
LETTER = r"""[^\s,;|&\[\](){}"'\\=:\u200b]"""
TOKEN = re.compile(rf"{RANGE}|(?:::|{LETTER}+){{1,50}}|[\[\](){{}}=:]")
TYPE_SUFFIX = r"(?:_?[uif](?:8|16|32|64)|_?[ui]size|[uU][lL]{0,2}|L{1,2}|[fF])?"
MANTISSA = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
DECIMAL = re.compile(rf"([+-]?(?:{MANTISSA}(?:[eE][+-]?[0-9]+)?|(?i:inf(?:inity)?))){TYPE_SUFFIX}")
PACKED = re.compile(rf"(0[xX][0-9a-fA-F][0-9a-fA-F_]*|0[bB][01][01_]*){TYPE_SUFFIX}")
MASK_RUN = re.compile(r"[01]{8,}")
LOST_NUMBER = re.compile(rf"{CELL_ERROR}|(?i:-?nan|n/?a|null|none)|\d+")
TRUTHS = {"true": 1, "false": 0, "true_": 1, "false_": 0, ".true.": 1, ".false.": 0}


class Token(NamedTuple):
    line: int
    text: str
    value: float | None
    """None unless it is a number."""

    @property
    def is_word(self) -> bool:
        return self.value is None and self.text not in MARKS

    @property
    def is_packed(self) -> bool:
        """Whether it may hold many bits of a mask."""
        return bool(PACKED.fullmatch(self.text) or MASK_RUN.fullmatch(self.text))


def _value(word: str) -> float | None:
    if decimal := DECIMAL.fullmatch(word):
        return float(decimal[1])
    if packed := PACKED.fullmatch(word):
        return float(min(int(packed[1].replace("_", ""), 0), 1 << 64))
    return TRUTHS.get(word.lower())


def token_at(line: int, text: str) -> Token:
    return Token(line, text, _value(text))


def _tokens(text: str) -> Iterator[Token]:
    line, counted = 1, 0
    for found in TOKEN.finditer(text):
        line += text.count("\n", counted, found.start())
        counted = found.start()
        yield token_at(line, found[0])


def tokens_of(text: str) -> list[Token]:
    tokens = list(islice(_tokens(respelled(text)), MAX_WORDS + 1))
    if len(tokens) > MAX_WORDS:
        raise LineError(tokens[-1].line, TOO_MANY)
    return tokens


def count_numbers(tokens: Sequence[Token]) -> int:
    return sum(token.value is not None for token in tokens)


def bracket_depth(tokens: Sequence[Token]) -> int:
    return sum((token.text in OPENERS) - (token.text in CLOSERS) for token in tokens)


def not_a_number(token: Token) -> LineError:
    if "..." in token.text or token.text == "\N{HORIZONTAL ELLIPSIS}":
        cause = "stands for numbers that were left out; save the whole list"
    elif re.fullmatch(RANGE, token.text):
        cause = "is a range, whose end means different things in each language; write it out"
    else:
        cause = "is not a whole number"
    return LineError(token.line, f"{token.text!r:.40} {cause}")


def _packed_bits(words: list[str]) -> tuple[str, ...]:
    found = takewhile(bool, map(PACKED.fullmatch, words))
    literals = [each[1].replace("_", "").lower() for each in found if each]
    if len(literals) < len(words):
        return ()
    # Leading zeros are often left out, so the longest word gives the width of all.
    widest = max((len(each) - 2) * (4 if each[1] == "x" else 1) for each in literals)
    width = max(8, 1 << (widest - 1).bit_length())
    if width * len(literals) > MAX_BITS:
        raise ValueError(TOO_MANY)
    return tuple(f"{int(each, 0):0{width}b}" for each in literals)


def numbers_of(tokens: Sequence[Token]) -> NumberList:
    """Refuses any word among them."""
    for token in tokens:
        if token.is_word:
            raise not_a_number(token)
    numbers = [token for token in tokens if token.value is not None]
    if not numbers:
        raise ValueError("it has no list of numbers")
    if all(re.fullmatch("[01]+", token.text) for token in numbers) and numbers[0].is_packed:
        digits = ((token.line, digit) for token in numbers for digit in token.text)
        numbers = [Token(at, digit, int(digit)) for at, digit in islice(digits, MAX_LENGTH + 1)]
    return NumberList(
        np.array([token.value for token in numbers], np.float64),
        np.array([token.line for token in numbers], np.intp),
        packed_bits=_packed_bits([token.text for token in numbers]),
    )
