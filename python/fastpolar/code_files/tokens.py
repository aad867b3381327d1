"""Cuts text into words, numbers and brackets, as people and programming languages spell them."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from .number_list import MAX_NUMBERS, TOO_MANY, NumberList
from .text import LineError

OPENERS, CLOSERS, ASSIGNMENTS = set("[({"), set("])}"), set("=:")
MARKS = OPENERS | CLOSERS | ASSIGNMENTS
MAX_TITLE_NUMBERS = 3
""""(N, K) = (256, 128)" is a title, and a longer run of numbers is not."""

# A spreadsheet's #N/A or #REF! is a lost number, and no comment.
CELL_ERROR = r"#(?:N/A|NAME\?|[A-Z/0]{3,5}!)"
COMMENT = re.compile(rf"/\*(?s:.*?)(?:\*/|\Z)|(?:(?!{CELL_ERROR})#|//|%|```|--|!(?= )).*")
RANGE = r"\d+(?:(?::\d+){1,2}|(?:-|\.\.=?)\d+)(?![\d.:-])"
TOKEN = re.compile(rf"""{RANGE}|(?:::|[^\s,;|&\[\](){{}}"'\\=:\u200b])+|[\[\](){{}}=:]""")
TYPE_SUFFIX = r"(?:_?[uif](?:8|16|32|64)|_?[ui]size|[uU][lL]{0,2}|L{1,2}|[fF])?"
DECIMAL = re.compile(
    rf"([+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|(?i:inf(?:inity)?))){TYPE_SUFFIX}"
)
PACKED = re.compile(rf"(0[xX][0-9a-fA-F][0-9a-fA-F_]*|0[bB][01][01_]*){TYPE_SUFFIX}")
MASK_RUN = re.compile(r"[01]{8,}")
LOST_NUMBER = re.compile(rf"{CELL_ERROR}|(?i:-?nan|n/?a|null|none)|\d+")
TRUTHS = {"true": 1, "false": 0, "true_": 1, "false_": 0, ".true.": 1, ".false.": 0}


def _sized_literal(found: re.Match[str]) -> str:
    size, base, digits = int(found[1]), found[2].lower(), found[3].replace("_", "")
    if base == "d" or size == 1:
        return digits
    return f"0x{digits.zfill(size // 4)}" if base == "h" else f"0b{digits.zfill(size)}"


# Each keeps the lines as they are.
RESPELLINGS: dict[str, str | Callable[[re.Match[str]], str]] = {
    # NumPy's scalars and its dtype.
    r"\b(?:np\.|numpy\.)?(?:u?int\d{1,2}|float\d\d|bool_?)\(([\w.+-]+)\)": r"\1",
    r"\bnp\.(?=True|False)|\bdtype ?= ?[\w.'\"<>]{1,20}": " ",
    # MATLAB's line continuation, YAML's lists, and the rule under a table's heading.
    r"(?m)(?<=\s)\.\.\. *$|^ *- |^[ |:]+$": " ",
    # Fortran's array constructor, and R's assignment.
    r"(?<=\()/|/(?=\))": " ",
    r"<-(?=\s*[a-z])": "=",
    # Verilog's 64'hFF and VHDL's x"FF".
    r"\b(\d{1,6})'([bBdDhH])([0-9a-fA-F_]+)\b": _sized_literal,
    r'\b[xX]"([0-9a-fA-F_]+)"': r"0x\1",
}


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


def _without_comments(text: str) -> str:
    def blank(comment: re.Match[str]) -> str:
        if comment[0].startswith("/*") and not comment[0].endswith("*/"):
            raise LineError(text.count("\n", 0, comment.start()) + 1, "/* is never closed")
        return "\n" * comment[0].count("\n") or " "

    return COMMENT.sub(blank, text)


def _tokens(text: str) -> Iterator[Token]:
    line, counted = 1, 0
    for found in TOKEN.finditer(text):
        line += text.count("\n", counted, found.start())
        counted = found.start()
        yield token_at(line, found[0])


def tokens_of(text: str) -> list[Token]:
    text = _without_comments(text)
    for pattern, spelling in RESPELLINGS.items():
        text = re.sub(pattern, spelling, text)
    tokens = list(islice(_tokens(text), 2 * MAX_NUMBERS + 1))
    if len(tokens) > 2 * MAX_NUMBERS:
        raise LineError(tokens[-1].line, TOO_MANY)
    return tokens


def count_numbers(tokens: Sequence[Token]) -> int:
    return sum(token.value is not None for token in tokens)


def not_a_number(token: Token) -> LineError:
    if token.text == "...":
        cause = "stands for numbers that were left out; save the whole list"
    elif re.fullmatch(RANGE, token.text):
        cause = "is a range, whose end means different things in each language; write it out"
    else:
        cause = "is not a whole number"
    return LineError(token.line, f"{token.text!r:.40} {cause}")


def _packed_bits(words: list[str]) -> tuple[str, ...]:
    found = [PACKED.fullmatch(word) for word in words]
    literals = [each[1].replace("_", "").lower() for each in found if each]
    if len(literals) < len(words):
        return ()
    # Leading zeros are often left out, so the longest word gives the width of all.
    widest = max((len(each) - 2) * (4 if each[1] == "x" else 1) for each in literals)
    width = max(8, 1 << (widest - 1).bit_length())
    if width * len(literals) > 16 * MAX_NUMBERS:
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
        numbers = [Token(at, digit, int(digit)) for at, digit in islice(digits, MAX_NUMBERS)]
    return NumberList(
        np.array([token.value for token in numbers], np.float64),
        np.array([token.line for token in numbers], np.intp),
        packed_bits=_packed_bits([token.text for token in numbers]),
    )
