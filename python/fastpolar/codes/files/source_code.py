# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the array literals in source code, whatever its language."""

import re
from dataclasses import replace
from itertools import groupby, takewhile

from ...support.text import LineError
from .number_list import NumberList
from .spellings import MASK_NAME
from .tokens import (
    ASSIGNMENTS,
    CLOSERS,
    MARKS,
    MAX_TITLE_NUMBERS,
    OPENERS,
    Token,
    bracket_depth,
    count_numbers,
    numbers_of,
)

LONGEST_DECLARATION = 50
"""In tokens."""
MAX_LITERALS = 1000
JOINS = re.compile(
    r"[\w.]*\+|\+[\w.]+|(?:.*\.)?(?:extend|append|insert|concat|concatenate|hstack|union)"
)
MAX_CONSTANT = 1 << 33
"""Above the polynomial of any CRC."""


def _end_of_rows(tokens: list[Token], start: int) -> int:
    """Where the bracket at `start` closes, after any more rows like it."""
    depth, end = 0, len(tokens)
    for index in range(start, len(tokens)):
        text = tokens[index].text
        if depth == 0 and text != tokens[start].text:
            return end
        depth += (text in OPENERS) - (text in CLOSERS)
        if depth == 0:
            end = index + 1
    return end


def _literal_spans(tokens: list[Token]) -> list[range]:
    spans, start = [], 0
    while start + 1 < len(tokens):
        if tokens[start].text not in OPENERS or tokens[start + 1].value is None:
            start += 1
            continue
        end = _end_of_rows(tokens, start)
        if _is_list(tokens[start:end]):
            spans.append(range(start, end))
        start = end
    if len(spans) > MAX_LITERALS:
        raise ValueError(f"it has more than {MAX_LITERALS} lists, the limit")
    return [span for span in spans if not _is_constant(tokens, span)] or spans


def _is_constant(tokens: list[Token], span: range) -> bool:
    """Beside a real list, one short hexadecimal number is a polynomial or a seed."""
    value = tokens[span.start + 1].value
    is_short = len(span) == len("[0]") and value is not None and value < MAX_CONSTANT
    return is_short and not re.search(MASK_NAME, _name(_declaration(tokens, span)))


def _is_list(tokens: list[Token]) -> bool:
    return count_numbers(tokens) > MAX_TITLE_NUMBERS or any(token.is_packed for token in tokens)


def _declaration(tokens: list[Token], span: range) -> list[Token]:
    """What stands before a literal on its line, or else on the line above."""
    before = tokens[max(0, span.start - LONGEST_DECLARATION) : span.start]
    while before and before[-1].text in OPENERS:
        before.pop()
    return [token for token in before if token.line == before[-1].line]


def _name(declaration: list[Token]) -> str:
    """That of `int name[4] =`, `int[] name =`, `name: [u8; 4] =` or `name{`."""
    text = " ".join(token.text for token in declaration)
    text = re.sub(r"\[[^\[\]]*\]|\([^()]*\)", "", text).rsplit("=", 1)[0]
    text = re.sub(r" :(?: [^:]*)?$", "", text)
    names = [word for word in text.split() if re.fullmatch(r"[^\W\d][\w.]*", word)]
    return names[-1] if names else ""


def _statement(tokens: list[Token], span: range) -> list[Token]:
    """The declaration, unless it is on the line above and ends there, as a title does."""
    words = _declaration(tokens, span)
    if not words or words[-1].line == tokens[span.start].line:
        return words
    return words if bracket_depth(words) > 0 or JOINS.fullmatch(words[-1].text) else []


def _refuse_arithmetic(tokens: list[Token], span: range) -> None:
    """As in `[0, 1] + [2, 4, 8, 16]` and `[1, 2, 3, 5] - 1`."""
    statement = _statement(tokens, span)
    marks = [index for index, token in enumerate(statement) if token.text in ASSIGNMENTS]
    before = statement[marks[-1] + 1 :] if marks else []
    if re.fullmatch(r"[^+*]*\[\w+\][^+*\d]*", "".join(token.text for token in before)):
        before = []  # The size in `new int[4]`.
    line = tokens[span.stop - 1].line
    following = tokens[span.stop : span.stop + LONGEST_DECLARATION]
    after = list(takewhile(lambda t: t.line == line and t.text not in ASSIGNMENTS, following))
    for token in (*before, *after):
        if token.value is not None:
            raise LineError(
                token.line, f"{token.text:.40} is outside the list's brackets; write the list out"
            )
    # The word before the mark may be the + of +=.
    for token in (*statement[marks[-1] - 1 if marks else -1 :], *after):
        if JOINS.fullmatch(token.text):
            raise LineError(token.line, "this list is joined to another; write the whole list out")


def _doubtful(tokens: list[Token], span: range) -> int:
    """How many numbers are in a first row that may end a title, as in "polar(64, 32)"."""
    line = tokens[span.start].line
    row = list(takewhile(lambda token: token.line == line, tokens[span.start : span.stop]))
    before = tokens[span.start - 1]
    is_titled = span.start > 0 and before.line == line and before.text not in OPENERS
    is_short = len(row) < len(span) and not _is_list(row)
    return count_numbers(row) if is_titled and is_short and not bracket_depth(row) else 0


def array_literals(tokens: list[Token]) -> list[NumberList]:
    """Empty if there are none, or if numbers stand loose among them as in plain text."""
    spans = _literal_spans(tokens)
    inside = {index for span in spans for index in span}
    outside = [token for index, token in enumerate(tokens) if index not in inside]
    edges = {tokens[index].line for span in spans for index in (span.start, span.stop - 1)}
    names = [_name(_declaration(tokens, span)) for span in spans]
    skipped = []
    for line, group in groupby(outside, lambda token: token.line):
        rest = [token for token in group if token.text not in MARKS]
        if not count_numbers(rest):
            continue
        runs = groupby(rest, lambda token: token.is_word)
        is_long = any(len(list(run)) > MAX_TITLE_NUMBERS for is_word, run in runs if not is_word)
        is_bare = not any(token.is_word and re.search(r"[^\W\d]", token.text) for token in rest)
        if is_long or (is_bare and line not in edges):
            return []
        if line not in edges:
            if spans and line > tokens[spans[0].start].line and rest[0].text.split(".")[0] in names:
                raise LineError(line, "this changes the list above; write the whole list out")
            skipped.append(line)
    for span in spans:
        _refuse_arithmetic(tokens, span)
    lists = [
        replace(numbers_of(tokens[span.start : span.stop]), name=name, skipped_lines=tuple(skipped))
        for span, name in zip(spans, names, strict=True)
    ]
    return [replace(lists[0], doubtful=_doubtful(tokens, spans[0]))] if len(lists) == 1 else lists
