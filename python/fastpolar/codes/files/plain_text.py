# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the lists of numbers in a text file, however they are split, wrapped and titled."""

import re
from dataclasses import replace
from itertools import groupby, pairwise, takewhile

from ...support.text import LineError
from ..layout import MAX_LENGTH, MIN_LENGTH
from .number_list import MAX_WORDS, NumberList
from .source_code import array_literals
from .spellings import SIZE_NAME
from .tokens import (
    ASSIGNMENTS,
    CLOSERS,
    LOST_NUMBER,
    MARKS,
    MAX_TITLE_NUMBERS,
    OPENERS,
    RANGE,
    Token,
    bracket_depth,
    count_numbers,
    not_a_number,
    numbers_of,
    token_at,
    tokens_of,
)

AFF3CT_CHANNELS = ("awgn", "bec", "bsc")
MAX_TITLE_LINES = 10_000
HEX_WORD = re.compile(r"[0-9a-fA-F]{2,}")
SOUND_BYTES = ("FF", "FE", "FC", "FA", "EE", "EC", "EA", "CC", "AA")
"""The bytes of letters alone that a sound mask can have."""
BINARY_WORD = re.compile(rf"[01]{{1,{MAX_LENGTH.bit_length()}}}")
NUMBER_LIKE = re.compile(f"{LOST_NUMBER.pattern}|{RANGE}")
OCTAVE_VARIABLE = re.compile(r"^# name: (\w+)\n(# type: (?:.*\n)(?:#.*\n)*)([^#]*)", re.MULTILINE)
DECIMAL_COMMA = re.compile(r"(?<![\d,.])(\d+),(\d+)(?![\d,.])")

Line = list[Token]


def _content(line: Line) -> Line:
    return [token for token in line if token.text not in MARKS]


def _is_number_like(token: Token) -> bool:
    return not token.is_word or bool(NUMBER_LIKE.fullmatch(token.text))


def _split(line: Line) -> tuple[Line, Line]:
    """Its label, and the numbers after that. Those before the last = or : are the label's."""
    tail = list(takewhile(_is_number_like, reversed(line)))[::-1]
    marks = [index for index, token in enumerate(tail) if token.text in ASSIGNMENTS]
    start = len(line) - len(tail) + (marks[-1] + 1 if marks else 0)
    return line[:start], line[start:]


def _is_data(line: Line) -> bool:
    """Even with a damaged word in it. "64 bit code" is a title."""
    content = _content(line)
    words = [token for token in content if not _is_number_like(token)]
    return _is_number_like(content[0]) and (len(words) < 2 or 2 * len(words) < len(content))


def _starts_the_list(tail: Line, following: list[Line]) -> bool:
    numbers = _content(tail)
    if not numbers:
        return False
    has_ranges = len(numbers) > 1 and any(token.is_word for token in numbers)
    if not following or bracket_depth(tail) > 0 or has_ranges or len(numbers) > MAX_TITLE_NUMBERS:
        return True
    # A mask goes on as it began, so "poly 0x1021" is a title above a row of bits.
    first, below = numbers[0], _content(following[0])[0]
    return first.is_packed and below.is_packed and first.text.isdigit() == below.text.isdigit()


def _refuse_damaged_label(label: Line, tail: Line) -> None:
    """In "O 1 2 3 4" and "bits 0 1 x 3 4 5 6", the word before the numbers is one of them."""
    last = label[-1]
    is_plain = last.is_word and tail[0].text not in OPENERS
    if is_plain and (count_numbers(label) or len(re.findall(r"[^\W\d]", last.text)) < 2):
        raise not_a_number(last)


def _refuse_last_statement(lines: list[Line], tail: Line) -> None:
    """In a program that has no list, the closing "x = 63" is no list of one position."""
    is_list = count_numbers(tail) > 1 or any(t.text in OPENERS or t.is_packed for t in tail)
    tokens = [token for line in lines for token in line]
    settings = [
        name.line
        for name, mark, value in zip(tokens, tokens[1:], tokens[2:], strict=False)
        if mark.text == "=" and value.value is not None and not re.fullmatch(SIZE_NAME, name.text)
    ]
    if not is_list and len(settings) > 1:
        raise LineError(
            settings[0],
            "from here on, numbers are set one at a time; write the list out, in brackets",
        )


def _may_start_the_list(label: Line, tail: Line) -> bool:
    words = _content(label)
    is_size = bool(words and len(tail) == 1 and re.fullmatch(SIZE_NAME, words[-1].text))
    return not is_size and all(token.value is not None for token in tail)


def _aff3ct_order(lines: list[Line]) -> NumberList | None:
    """A .pc file has the length, the channel, its noise, and the positions from best to worst."""
    if len(lines) < 3 or len(lines[0]) != 1 or lines[1][0].text.lower() not in AFF3CT_CHANNELS:
        return None
    length = int(numbers_of(lines[0]).whole_numbers()[0])
    if len(lines) == 3:
        raise LineError(lines[2][0].line, f"the file ends here, without its {length} positions")
    order = numbers_of([token for line in lines[3:] for token in line])
    if len(order) != length:
        raise LineError(
            lines[0][0].line, f"the length is {length}, but {len(order)} positions follow"
        )
    return replace(order, holds="best-first")


def _loose_list(lines: list[Line]) -> NumberList:
    """The numbers that follow any titles, and a label."""
    label: Line = []
    for first, line in enumerate(lines[:MAX_TITLE_LINES]):
        if _is_data(line):
            data = lines[first:]
            break
        label, tail = _split(line)
        if _starts_the_list(tail, lines[first + 1 : first + 2]):
            _refuse_damaged_label(label, tail)
            if first == len(lines) - 1:
                _refuse_last_statement(lines, tail)
            data = [tail, *lines[first + 1 :]]
            break
    else:
        raise ValueError("it has no list of numbers")
    if order := _aff3ct_order(data):
        return order
    head: Line = []
    if first and data[0] is lines[first] and _may_start_the_list(*_split(lines[first - 1])):
        head = _split(lines[first - 1])[1]
    rest = [token for line in data for token in line]
    is_packed = _content(rest)[0].is_packed
    return replace(
        numbers_of(rest if is_packed else head + rest),
        name=next((token.text for token in reversed(label) if token.is_word), ""),
        headings=tuple(token.text for token in _content(lines[first - 1])) if first else (),
        doubtful=0 if is_packed else len(head),
        skipped_lines=tuple(line[0].line for line in lines[:first] if count_numbers(line)),
    )


def _last_alike(content: Line, digits: re.Pattern[str]) -> Line:
    """The words of one width that end the text."""

    def is_alike(token: Token) -> bool:
        return len(token.text) == len(content[-1].text) and bool(digits.fullmatch(token.text))

    return list(takewhile(is_alike, reversed(content)))[::-1]


def _prefixed(tokens: list[Token], words: Line, prefix: str) -> list[Token]:
    chosen = set(words)
    return [token_at(each.line, prefix + each.text) if each in chosen else each for each in tokens]


def _ends_a_title(dump: Line) -> bool:
    """Whether its only letters are a word such as dB or BEC, above the numbers."""
    words = [token for token in dump if token.is_word]
    below = [token.text for token in dump if token.line > words[-1].line]
    if not below or not all(word.text.isalpha() and word.line == dump[0].line for word in words):
        return False
    last = words[-1].text.upper()
    is_no_mask = len(last) < 4 and last not in SOUND_BYTES
    return is_no_mask or len(set(below)) == len(below) > MAX_TITLE_NUMBERS


def _hex_dump(tokens: list[Token]) -> list[Token] | None:
    """With 0x before each, if the text ends in hexadecimal words of one width."""
    content = _content(tokens)
    dump = _last_alike(content, HEX_WORD)
    if not any(token.is_word for token in dump) or _ends_a_title(dump):
        return None
    before = content[: -len(dump)][-1:]
    if before and before[0].line == dump[0].line and not before[0].is_word:
        return None
    return _prefixed(tokens, dump, "0x")


def _binary_positions(tokens: list[Token]) -> list[Token] | None:
    """With 0b before each, if the text ends in binary words of one width that make no mask."""
    content = _content(tokens)
    words = _last_alike(content, BINARY_WORD)
    if len(words) <= MIN_LENGTH or len({word.text for word in words}) < len(words):
        return None
    before, width = content[: -len(words)], len(words[0].text)
    is_titled = not before or any(t.is_word for t in before if t.line == before[-1].line)
    if not is_titled or (width.bit_count() == 1 and len(words) <= 2 * width):
        return None
    return _prefixed(tokens, words, "0b")


def _with_decimal_points(text: str) -> str:
    """0,25 is one number if the numbers on neither side of the commas can be a table's key."""
    if text.count(",") > MAX_WORDS:
        return text
    changed = DECIMAL_COMMA.sub(r"\1.\2", text)
    if changed == text or re.search(r"\d,\d", changed):
        return text
    wholes, fractions = zip(*DECIMAL_COMMA.findall(text), strict=True)
    count = len(wholes)
    is_key = any(set(fractions) == set(map(str, range(i, i + count))) for i in (0, 1))
    is_mask = {digits.lstrip("0") for digits in {*wholes, *fractions}} <= {"", "1"}
    return text if len(set(wholes)) == count or is_key or is_mask else changed


def _octave_as_source(variable: re.Match[str]) -> str:
    name, heading, numbers = variable.groups()
    if "matrix" not in heading:
        return "\n" * variable[0].count("\n")
    return f"{name} = [\n{heading}{numbers}]"


def _with_its_end(tokens: list[Token]) -> tuple[list[Token], LineError | None]:
    """With no dots at the end and every bracket closed, and why numbers may be missing there."""
    doubt = None
    if tokens and tokens[-1].text == "...":
        tokens, doubt = tokens[:-1], not_a_number(tokens[-1])
    unclosed: list[Token] = []
    for token, following in pairwise([*tokens, *tokens[-1:]]):
        if token.text in OPENERS:
            unclosed.append(following)
        elif token.text in CLOSERS and unclosed:
            unclosed.pop()
    if first := next((token for token in unclosed if token.value is not None), None):
        doubt = LineError(first.line, "a bracket is never closed, so the end may be lost")
    return tokens + [token_at(tokens[-1].line, "]") for _ in unclosed], doubt


def lists_in_text(text: str) -> list[NumberList]:
    text = _with_decimal_points(OCTAVE_VARIABLE.sub(_octave_as_source, text))
    tokens, loose_end = _with_its_end(tokens_of(text))
    dump = _binary_positions(tokens) or _hex_dump(tokens)
    if not (lists := array_literals(dump or tokens)):
        lines = [list(line) for _, line in groupby(dump or tokens, lambda token: token.line)]
        lists = [_loose_list([line for line in lines if _content(line)])]
    return [replace(each, is_dump=dump is not None, loose_end=loose_end) for each in lists]
