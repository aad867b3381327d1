# SPDX-License-Identifier: GPL-3.0-or-later
"""Rewrites what languages and consoles print into plain numbers and brackets, line for line."""

import re
from collections.abc import Callable
from itertools import islice, pairwise

from ...support.text import LineError
from ..layout import MAX_LENGTH, MIN_LENGTH
from .number_list import MAX_BITS, MAX_WORDS, TOO_MANY

# As typesetters and East Asian keyboards write them.
PLAIN_CHARACTERS = {0xFEE0 + code: code for code in range(ord("!"), ord("~") + 1)} | {
    ord("\N{MINUS SIGN}"): ord("-"),
    ord("\N{IDEOGRAPHIC COMMA}"): ord(","),
}
# A spreadsheet's #N/A or #REF! is a lost number, and no comment.
CELL_ERROR = r"#(?:N/A|NAME\?|[A-Z/0]{3,5}!)"
COMMENT = re.compile(
    rf"/\*(?s:.*?)(?:\*/|\Z)|(?:(?!{CELL_ERROR})#|//|```"
    # Nor does one start in "12% 15%", in "0--14" or in "0 -- 14".
    r"|%(?!(?<=\d%)[ \t,;]*[\d.,]{1,20}%)|--(?!(?<=\d--)\d|(?<=\d --) \d+ *(?:[,;\n]| \d|\Z))"
    # Nor in a label, as in "Frozen! bits: 0 1 2 4".
    r"|(?<![^\W\d])! ).*"
)
DASH_IN_LABEL = re.compile(r"(?m)^([^\W\d][^\n\[({;,-]{0,80} )--(?=.{0,80}[:=][ \[({]*\d)")
LIST_MACRO = re.compile(
    r"#define[ \t]+(\w+)[ \t]+(?=(?:\d[\w ,]{0,80})?\\\n|\{|0[xX]\w{16}|(?:\d\w* ?, ?){3})"
)
SIZE_NAME = r"(?i:[nk]|length|size|rate|crc|snr|eb/?n0|sigma)"
MASK_NAME = r"(?i:froz|info|mask)"
STATEMENT_END = r"(?=;(?!\s*\[))"
SIZED_LITERAL = r"\b(\d{1,6})'([bBdDhH])([0-9a-fA-F_]+)\b"
ENTRY = re.compile(r"\b(\w+)[\[(] *(\d{1,6}) *[\])] *<?= *([\w.+-]+)")
NAMED_STRING = re.compile(r"""(\b(\w{1,80})["']? ?[:=]\s{0,80})["']([\w ,;.+-]{8,})["']""")
BETWEEN_ENTRIES = re.compile(r"[\s;,]*(?:assign +)?")


def _sized_literal(found: re.Match[str]) -> str:
    size, base, digits = int(found[1]), found[2].lower(), found[3].replace("_", "")
    if base == "d" or size == 1:
        return digits
    return f"0x{digits.zfill(size // 4)}" if base == "h" else f"0b{digits.zfill(size)}"


RESPELLINGS: dict[str, str | Callable[[re.Match[str]], str]] = {
    # NumPy's scalars, and the dtype of NumPy and pandas.
    r"\b(?:np\.|numpy\.)?(?:u?int\d{1,2}|float\d\d|bool_?)\(([\w.+-]+)\)": r"\1",
    r"\bnp\.(?=True|False)|\bdtype ?[=:] ?[\w.'\"<>]{1,20}": " ",
    # MATLAB's line continuation. Dots at the end, or alone on a line, stand for numbers.
    r"(?<=\S)(?:[ \t]*\.\.\.[ \t]*\n){1,20}(?=\s*\S)": lambda dots: "\n" * dots[0].count("\n"),
    # MATLAB's way to count from 1, which does not change the code.
    r"(\[\s*0[\s,;][^\[\]]*\]) ?\+ ?1(?![\w.])": r"\1",
    # What the consoles of MATLAB and R print between the numbers.
    r"(?m)^ *(?:Columns? \d+(?: (?:through|and) \d+)?:? *$|\[\d+\](?= +(?:-?\d|TRUE|FALSE)))": " ",
    # YAML's lists, and the rule under a table's heading.
    r"(?m)^ *- |^[ |:]+$": " ",
    # Fortran's array constructor, and the assignments of R and VHDL.
    r"(?<=\()/|/(?=\))": " ",
    r"<-(?=\s*[a-z])|:=": "=",
    # "K = 32" below the list is a title too.
    rf"(?m)(?:^ *{SIZE_NAME} *[:=] *[\d.]{{1,6}}[\s;]*){{1,8}}\Z": "",
    # Verilog's 64'hFF and VHDL's x"FF". Bits that count down are a number, not a list.
    SIZED_LITERAL: _sized_literal,
    r'\b[xX]"([0-9a-fA-F_]+)"': r"0x\1",
    r'(?i)(downto 0\) *=\s*)"([01]+)"': r"\g<1>0b\2",
    # A mask that is one constant among other statements. Its name or its length tells it.
    rf'({MASK_NAME}[^=\n]{{0,60}}=\s*)"?(0[xX]\w+|(?:0b)?[01]{{8,}})"?{STATEMENT_END}': r"\1[\2]",
    rf'(=\s*)"?(0[xX]\w{{16,}}|(?:0b)?[01]{{32,}})"?{STATEMENT_END}': r"\1[\2]",
}


def _entries_as_list(text: str) -> str:
    """`rom[0] = 0; rom[1] = 1;` and so on, if they fill one whole array and nothing interrupts."""
    entries = list(islice(ENTRY.finditer(text), MAX_LENGTH + 1))
    # Entries that are all alike mark only a part of a mask.
    if len(entries) < MIN_LENGTH or int(entries[0][2]) > 1 or len({e[3] for e in entries}) == 1:
        return text
    parts = [text[: entries[0].start()], f"{entries[0][1]} = [{entries[0][3]}"]
    for last, entry in pairwise(entries):
        gap = text[last.end() : entry.start()]
        is_next = entry[1] == last[1] and int(entry[2]) == int(last[2]) + 1
        if not is_next or not BETWEEN_ENTRIES.fullmatch(gap):
            return text
        parts += ["\n" * gap.count("\n"), " ", entry[3]]
    return "".join([*parts, "]", text[entries[-1].end() :]])


def strings_as_lists(text: str, variable: str | None) -> str:
    """Puts the string of `"mask": "0001..."` in brackets, if its name says that it is the code."""
    wanted = MASK_NAME if variable is None else rf"(?i)^{re.escape(str(variable))}$"

    def as_list(entry: re.Match[str]) -> str:
        start, name, numbers = entry.groups()
        prefix = "0x" if re.fullmatch(r"\d*[a-fA-F][\da-fA-F]*", numbers) else ""
        return f"{start}[{prefix}{numbers}]" if re.search(wanted, name) else entry[0]

    return NAMED_STRING.sub(as_list, text)


def _without_comments(text: str) -> str:
    def blank(comment: re.Match[str]) -> str:
        if comment[0].startswith("/*") and not comment[0].endswith("*/"):
            raise LineError(text.count("\n", 0, comment.start()) + 1, "/* is never closed")
        return "\n" * comment[0].count("\n") or " "

    return COMMENT.sub(blank, text)


def respelled(text: str) -> str:
    text = text.translate(PLAIN_CHARACTERS)
    text = DASH_IN_LABEL.sub(r"\1", LIST_MACRO.sub(r"\1 = ", text))
    text = _without_comments(text).rstrip() + "\n"
    if len(text.split(maxsplit=2 * MAX_WORDS)) > 2 * MAX_WORDS:  # With a separator after each.
        raise ValueError(TOO_MANY)
    if sum(int(found[1]) for found in re.finditer(SIZED_LITERAL, text)) > MAX_BITS:
        raise ValueError(TOO_MANY)
    for pattern, spelling in RESPELLINGS.items():
        text = re.sub(pattern, spelling, text)
    return _entries_as_list(text)
