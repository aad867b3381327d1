"""Finds the numbers in a text file, however they are split, wrapped and titled."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..layout import MAX_LENGTH, Positions
from .text import LineError

# A spreadsheet's #N/A or #REF! is a lost number, and no comment.
CELL_ERROR = r"#(?:N/A|NAME\?|[A-Z/0]{3,5}!)"
COMMENT = re.compile(rf"/\*(?s:.*?)(?:\*/|\Z)|(?:(?!{CELL_ERROR})#|//|%|```).*")
LOST_NUMBER = re.compile(rf"{CELL_ERROR}|(?i:-?(?:nan|inf|infinity)|n/?a|null|none)|\d+")
# What Python, NumPy and MATLAB print around numbers, and MATLAB's line continuation.
WRAPPING = re.compile(
    r"\b(?:(?:np\.|numpy\.)?(?:array|u?int\d{1,2}|float\d\d|bool_?)(?=\()|np\.(?=True|False)"
    r"|dtype ?= ?[\w.']{1,20})|(?<=\s)\.\.\. *$",
    re.MULTILINE,
)
WORD = re.compile(r"""[^\s,;|\[\](){}"'\\\u200b]+""")
NUMBER = re.compile(r"[+-]?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?")
TRUTHS = {"true": 1, "false": 0, "true_": 1, "false_": 0}
MASK_RUN = re.compile(r"[01]{8,}")
AFF3CT_CHANNELS = ("awgn", "bec", "bsc")
# "(N, K) = (256, 128)" is a title, and a longer run of numbers is not.
MAX_TITLE_NUMBERS = 3
MAX_TITLE_LINES = 100
# A mask, with AFF3CT's three lines to spare.
MAX_WORDS = MAX_LENGTH + 3

Line = tuple[int, str]


@dataclass(frozen=True)
class NumberList:
    values: Positions
    lines: Positions
    """The line of the file that each value is on."""
    holds: str | None = None
    """What the numbers mean, if the file's format says so."""


def _lines_with_words(text: str) -> Iterator[Line]:
    """Each from its first word on, with its number."""
    text = COMMENT.sub(lambda comment: "\n" * comment[0].count("\n") or " ", text)
    text = WRAPPING.sub(" ", text)
    number, counted = 1, 0
    for line in re.finditer(f"{WORD.pattern}.*", text):
        number += text.count("\n", counted, line.start())
        counted = line.start()
        yield number, line[0]


def _words(line: str) -> list[str]:
    return [word[0] for word in islice(WORD.finditer(line), MAX_WORDS + 1)]


def _is_value(word: str) -> bool:
    return bool(NUMBER.fullmatch(word)) or word.lower() in TRUTHS


def _labelled_data(line: str, is_last: bool) -> str | None:
    """The numbers of a line such as "frozen = [0, 1, 2,", or None if the line is a title."""
    data = line[max(line.rfind("="), line.rfind(":")) + 1 :]
    words = _words(data)
    if not words or not _is_value(words[0]):
        # A long run of numbers after a stray word is damaged data, and must not be skipped.
        is_damaged = len(words) > MAX_TITLE_NUMBERS + 1 and all(map(_is_value, words[1:]))
        return data if is_damaged else None
    is_open = sum(map(data.count, "[({")) > sum(map(data.count, "])}"))
    is_long = len(words) > MAX_TITLE_NUMBERS and all(map(_is_value, words[: MAX_TITLE_NUMBERS + 1]))
    return data if is_open or is_long or is_last or MASK_RUN.fullmatch(words[0]) else None


def _without_titles(lines: list[Line]) -> list[Line]:
    for index, (number, line) in enumerate(lines[:MAX_TITLE_LINES]):
        first = _words(line)[0]
        if _is_value(first) or LOST_NUMBER.fullmatch(first):
            return lines[index:]
        if (data := _labelled_data(line, index == len(lines) - 1)) is not None:
            return [(number, data), *lines[index + 1 :]]
    raise ValueError("it has no list of numbers")


def _value(line: int, word: str) -> int:
    if word.lower() in TRUTHS:
        return TRUTHS[word.lower()]
    if word == "...":
        raise LineError(line, "'...' stands for numbers that were left out; save the whole list")
    if not NUMBER.fullmatch(word) or not float(word).is_integer():
        raise LineError(line, f"{word!r:.40} is not a whole number")
    if not 0 <= float(word) <= MAX_LENGTH:
        raise LineError(line, f"{word:.40} is no position; they run from 0 to {MAX_LENGTH - 1}")
    return int(float(word))


def _numbers(lines: list[Line]) -> NumberList:
    def limited(words: Iterator[Line]) -> list[Line]:
        found = list(islice(words, MAX_LENGTH + 1))
        if len(found) > MAX_LENGTH:
            raise LineError(found[-1][0], f"there are more than {MAX_LENGTH} numbers, the limit")
        return found

    words = limited((number, word) for number, line in lines for word in _words(line))
    if MASK_RUN.fullmatch(words[0][1]):
        words = limited((number, digit) for number, word in words for digit in word)
    values = [_value(number, word) for number, word in words]
    return NumberList(np.array(values, np.intp), np.array([number for number, _ in words]))


def _aff3ct_order(lines: list[Line]) -> NumberList | None:
    """A .pc file has the length, the channel, its noise, and the positions from best to worst."""
    head = [_words(line) for _, line in lines[:3]]
    if len(head) < 3 or len(head[0]) != 1 or head[1][0].lower() not in AFF3CT_CHANNELS:
        return None
    length = _value(lines[0][0], head[0][0])
    if len(lines) == 3:
        raise LineError(lines[2][0], f"the file ends here, without its {length} positions")
    order = _numbers(lines[3:])
    if len(order.values) != length:
        raise LineError(
            lines[0][0], f"the length is {length}, but {len(order.values)} positions follow"
        )
    return NumberList(order.values, order.lines, "best-first")


def parse_numbers(text: str) -> NumberList:
    lines = _without_titles(list(islice(_lines_with_words(text), MAX_WORDS + MAX_TITLE_LINES + 1)))
    return _aff3ct_order(lines) or _numbers(lines)
