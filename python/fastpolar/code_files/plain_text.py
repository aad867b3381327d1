"""Finds the lists of numbers in a text file, however they are split, wrapped and titled."""

import re
from dataclasses import replace
from itertools import groupby, takewhile

from .number_list import NumberList
from .source_code import array_literals
from .text import LineError
from .tokens import (
    ASSIGNMENTS,
    CLOSERS,
    LOST_NUMBER,
    MARKS,
    MAX_TITLE_NUMBERS,
    OPENERS,
    RANGE,
    Token,
    count_numbers,
    not_a_number,
    numbers_of,
    token_at,
    tokens_of,
)

AFF3CT_CHANNELS = ("awgn", "bec", "bsc")
SIZE_NAME = re.compile(r"(?i)[nkelr]|length|size|rate|crc|snr|eb/?n0|sigma")
HEX_BYTES = re.compile(r"(?:[0-9a-fA-F]{2})+")
OCTAVE_VARIABLE = re.compile(r"^# name: (\w+)\n(# type: (?:.*\n)(?:#.*\n)*)([^#]*)", re.MULTILINE)
DECIMAL_COMMA = re.compile(r"(?<![\d,.])(\d+),(\d+)(?![\d,.])")

Line = list[Token]


def _content(line: Line) -> Line:
    return [token for token in line if token.text not in MARKS]


def _is_number_like(token: Token) -> bool:
    return not token.is_word or any(re.fullmatch(p, token.text) for p in (LOST_NUMBER, RANGE))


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
    depth = sum((token.text in OPENERS) - (token.text in CLOSERS) for token in tail)
    has_ranges = len(numbers) > 1 and any(token.is_word for token in numbers)
    if not following or depth > 0 or has_ranges or len(numbers) > MAX_TITLE_NUMBERS:
        return True
    return numbers[0].is_packed and _content(following[0])[0].is_packed


def _refuse_damaged_label(label: Line, tail: Line) -> None:
    """In "O 1 2 3 4" and "bits 0 1 x 3 4 5 6", the word before the numbers is one of them."""
    last = label[-1]
    is_plain = last.is_word and tail[0].text not in OPENERS
    if is_plain and (count_numbers(label) or len(re.findall(r"[^\W\d]", last.text)) < 2):
        raise not_a_number(last)


def _may_start_the_list(label: Line, tail: Line) -> bool:
    words = _content(label)
    is_size = bool(words and SIZE_NAME.fullmatch(words[-1].text))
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
    for first, line in enumerate(lines):
        if _is_data(line):
            data = lines[first:]
            break
        label, tail = _split(line)
        if _starts_the_list(tail, lines[first + 1 : first + 2]):
            _refuse_damaged_label(label, tail)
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


def _hex_dump(tokens: list[Token]) -> list[Token] | None:
    """With 0x before each, if the text ends in hexadecimal words of one width."""
    content = _content(tokens)

    def is_alike(token: Token) -> bool:
        return len(token.text) == len(content[-1].text) and bool(HEX_BYTES.fullmatch(token.text))

    dump = list(takewhile(is_alike, reversed(content)))
    start = content[-len(dump) - 1 :][0]
    follows_data = len(dump) < len(content) and start.line == dump[-1].line if dump else True
    if (follows_data and not start.is_word) or not any(token.is_word for token in dump):
        return None
    words = set(dump)
    return [token_at(each.line, f"0x{each.text}") if each in words else each for each in tokens]


def _with_decimal_points(text: str) -> str:
    """0,25 is one number if the numbers on neither side of the commas can be a table's key."""
    changed = DECIMAL_COMMA.sub(r"\1.\2", text)
    if changed == text or re.search(r"\d,\d", changed):
        return text
    wholes, fractions = zip(*DECIMAL_COMMA.findall(text), strict=True)
    count = len(wholes)
    is_key = any(set(fractions) == set(map(str, range(i, i + count))) for i in (0, 1))
    is_mask = {*wholes, *fractions} <= {"0", "1"}
    return text if len(set(wholes)) == count or is_key or is_mask else changed


def _octave_as_source(variable: re.Match[str]) -> str:
    name, heading, numbers = variable.groups()
    if "matrix" not in heading:
        return "\n" * variable[0].count("\n")
    return f"{name} = [\n{heading}{numbers}]"


def lists_in_text(text: str) -> list[NumberList]:
    text = _with_decimal_points(OCTAVE_VARIABLE.sub(_octave_as_source, text))
    tokens = tokens_of(text)
    dump = _hex_dump(tokens) if _content(tokens) else None
    if not (lists := array_literals(dump or tokens)):
        lines = [list(line) for _, line in groupby(dump or tokens, lambda token: token.line)]
        lists = [_loose_list([line for line in lines if _content(line)])]
    return [replace(each, is_dump=dump is not None) for each in lists]
