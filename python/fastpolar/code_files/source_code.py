"""Finds the array literals in source code, whatever its language."""

import re
from dataclasses import replace
from itertools import groupby, takewhile

from .number_list import NumberList
from .text import LineError
from .tokens import (
    ASSIGNMENTS,
    CLOSERS,
    MARKS,
    MAX_TITLE_NUMBERS,
    OPENERS,
    Token,
    count_numbers,
    numbers_of,
)

LONGEST_DECLARATION = 50
"""In tokens."""


def _end_of_rows(tokens: list[Token], start: int) -> int | None:
    """Where the bracket at `start` closes, after any more rows like it. None if it never does."""
    depth, end = 0, None
    for index in range(start, len(tokens)):
        text = tokens[index].text
        if depth == 0 and text != tokens[start].text:
            return end
        depth += (text in OPENERS) - (text in CLOSERS)
        if depth == 0:
            end = index + 1
    return None if depth else end


def _literal_spans(tokens: list[Token]) -> list[range]:
    spans, start = [], 0
    while start + 1 < len(tokens):
        first = tokens[start + 1]
        if tokens[start].text not in OPENERS or first.value is None:
            start += 1
            continue
        end = _end_of_rows(tokens, start)
        if end is None:
            raise LineError(first.line, "a bracket is never closed, so the end may be lost")
        if _is_list(tokens[start:end]):
            spans.append(range(start, end))
        start = end
    return spans


def _is_list(tokens: list[Token]) -> bool:
    return count_numbers(tokens) > MAX_TITLE_NUMBERS or any(token.is_packed for token in tokens)


def _declaration(tokens: list[Token], span: range) -> list[Token]:
    """What stands before a literal on its line, or else on the line above."""
    before = tokens[max(0, span.start - LONGEST_DECLARATION) : span.start]
    while before and before[-1].text in OPENERS:
        before.pop()
    return [token for token in before if token.line == before[-1].line]


def _last(tokens: list[Token], marks: set[str]) -> int | None:
    return max((i for i, token in enumerate(tokens) if token.text in marks), default=None)


def _name(declaration: list[Token]) -> str:
    """That of `int name[4] =`, `name: [u8; 4] =`, `var name [4]int =` or `name{`."""
    for marks in ({"="}, {":"}, {"["}):
        declaration = declaration[: _last(declaration, marks)]
    names = [token.text for token in declaration if re.fullmatch(r"[^\W\d][\w.]*", token.text)]
    return names[-1] if names else ""


def _refuse_arithmetic(tokens: list[Token], span: range) -> None:
    """As in `[0, 1] + [2, 4, 8, 16]` and `[1, 2, 3, 5] - 1`."""
    declaration = _declaration(tokens, span)
    assigned = _last(declaration, ASSIGNMENTS)
    before = [] if assigned is None else declaration[assigned + 1 :]
    if re.fullmatch(r"[^+*]*\[\w+\][^+*\d]*", "".join(token.text for token in before)):
        before = []  # The size in `new int[4]`.
    line = tokens[span.stop - 1].line
    after = takewhile(
        lambda token: token.line == line and token.text not in ASSIGNMENTS,
        tokens[span.stop : span.stop + LONGEST_DECLARATION],
    )
    for token in (*before, *after):
        if token.value is not None:
            raise LineError(
                token.line, f"{token.text:.40} is outside the list's brackets; write the list out"
            )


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
    return [
        replace(numbers_of(tokens[span.start : span.stop]), name=name, skipped_lines=tuple(skipped))
        for span, name in zip(spans, names, strict=True)
    ]
