# SPDX-License-Identifier: GPL-3.0-or-later
"""The `--help` pages.

Typer's own differ with each release, and leave an option's text a third of a narrow terminal. These
read the commands' annotations, and only those fields of a parameter that every release has.
"""

import inspect
import shutil
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from pathlib import Path
from typing import Any, get_args, get_type_hints

from typer.core import TyperCommand, TyperGroup
from typer.models import ParameterInfo

MOST_COLUMNS = 100
TEXT_COLUMN = 26
VALUE_NAMES = {int: "N", float: "X", Path: "PATH"}

Entry = tuple[str, str]


def _parts(annotation: Any) -> Iterator[Any]:
    """`Annotated[list[int] | None, option]` has `int` and `option` among them."""
    yield annotation
    for inner in get_args(annotation):
        yield from _parts(inner)


def _plain(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_plain, value))
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value.value if isinstance(value, Enum) else value)


def _value_name(parts: Sequence[Any]) -> str:
    for part in filter(inspect.isclass, parts):
        if part in VALUE_NAMES:
            return VALUE_NAMES[part]
        if isinstance(part, type(Enum)):
            return "|".join(map(_plain, part))
    return "TEXT"


def _limits(info: ParameterInfo) -> str:
    if info.min is None:
        return "" if info.max is None else f"at most {_plain(info.max)}"
    if info.max is None:
        return f"at least {_plain(info.min)}"
    return f"{_plain(info.min)} to {_plain(info.max)}"


def _default(parameter: Any, info: ParameterInfo) -> str:
    value = parameter.default
    if parameter.required:
        return "required"
    if isinstance(info.show_default, str):
        return f"default: {info.show_default}"
    if value is None or not info.show_default:
        return ""
    if not isinstance(value, bool):
        return _plain(value) and f"default: {_plain(value)}"
    if not parameter.secondary_opts:
        return ""
    return f"default: {(parameter.opts if value else parameter.secondary_opts)[0]}"


def _entry(parameter: Any, parts: Sequence[Any], info: ParameterInfo) -> Entry:
    if parameter.param_type_name == "argument":
        name = info.metavar or parameter.name.upper()
    elif parameter.is_flag:
        name = ", ".join([*parameter.opts, *parameter.secondary_opts])
    else:
        name = f"{', '.join(parameter.opts)} {info.metavar or _value_name(parts)}"
    notes = "; ".join(filter(None, [_limits(info), _default(parameter, info)]))
    # No-break spaces keep the notes on one line.
    notes = notes and f"[{notes}]".replace(" ", "\xa0")
    return name, f"{info.help or ''} {notes}".strip()


def _sections(command: Any) -> dict[str, list[Entry]]:
    annotations = get_type_hints(command.callback, include_extras=True)
    sections: dict[str, list[Entry]] = {"Arguments": [], "Options": []}
    for parameter in command.params:
        parts = [*_parts(annotations.get(parameter.name))]
        info = next((part for part in parts if isinstance(part, ParameterInfo)), ParameterInfo())
        if not info.hidden:
            usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
            entries = sections.setdefault(info.rich_help_panel or usual, [])
            entries.append(_entry(parameter, parts, info))
    sections["Options"].append(("--help", "Show this page."))
    return sections


def _wrapped(text: str, start: str = "", indent: int = 0) -> str:
    lines = textwrap.fill(
        text,
        min(max(shutil.get_terminal_size().columns, 2 * TEXT_COLUMN), MOST_COLUMNS) - 1,
        initial_indent=start.ljust(indent),
        subsequent_indent=" " * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return lines.replace("\xa0", " ") or start


def _page(usage: str, about: str | None, sections: Mapping[str, Sequence[Entry]]) -> str:
    blocks = [f"Usage: {usage}", *map(_wrapped, inspect.cleandoc(about or "").split("\n\n"))]
    longest = max(len(name) for entries in sections.values() for name, _ in entries)
    column = min(longest + 4, TEXT_COLUMN)
    for title, entries in sections.items():
        lines = []
        for name, text in entries:
            if len(name) + 4 > column:
                lines += [f"  {name}", _wrapped(text, "", column)]
            else:
                lines.append(_wrapped(text, f"  {name}", column))
        if lines:
            blocks.append("\n".join([f"{title}:", *filter(None, lines)]))
    return "\n\n".join(blocks)


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        sections = _sections(self)
        arguments = [
            p.name.upper() if p.required else f"[{p.name.upper()}]"
            for p in self.params
            if p.name and p.param_type_name == "argument"
        ]
        usage = " ".join([ctx.command_path, "[OPTIONS]", *arguments])
        formatter.write(_page(usage, self.help, sections))


class Overview(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        commands = [
            (name, inspect.cleandoc(command.help or "").partition("\n\n")[0])
            for name, command in self.commands.items()
        ]
        sections = {"Commands": commands, **_sections(self)}
        formatter.write(_page(f"{ctx.command_path} COMMAND [OPTIONS]", self.help, sections))
