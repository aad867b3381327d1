# SPDX-License-Identifier: GPL-3.0-or-later
"""The C++ that the `cpp_templates` in grc/ write.

A field of a block holds Python, which a C++ compiler cannot take. So these functions write the
value that GRC found for it, unless the field is the ID of another block.
"""

import ast
import numbers
import re
import textwrap
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any, Protocol

import fastpolar
from fastpolar.codes.polar_code import PolarCode
from fastpolar.options import OPTIONS
from fastpolar.options.modulations import MODULATIONS
from fastpolar.support.arguments import one_of

CODE_BLOCK = "fastpolar_code"
OPTIONS_BLOCK = "fastpolar_decoder_options"
INDENT = " " * 4


class Field(Protocol):
    """What GRC gives a template: `str` gives the field's text, and a call gives its value."""

    _param: Any

    def __call__(self) -> Any: ...


def _flowgraph(field: Field) -> Any:
    return field._param.parent_flowgraph


def _named_block(field: Field, *kinds: str) -> Any:
    """The block of one of these kinds whose ID the field holds, or None."""
    blocks = _flowgraph(field).iter_enabled_blocks()
    name = str(field).strip()
    return next((block for block in blocks if block.name == name and block.key in kinds), None)


def _string(text: str) -> str:
    """Octal escapes, unlike hexadecimal ones, cannot take in the character after them."""
    unsafe = rb"[^\w ,.:=+\-\[\]()]"
    escaped = re.sub(unsafe, lambda found: b"\\%03o" % found[0][0], text.encode())
    return f'"{escaped.decode()}"'


def _literal(value: Any) -> str:
    if value is None:
        return "{}"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, tuple):
        return "{" + ", ".join(map(_literal, value)) + "}"
    if isinstance(value, list):
        # With its type, since `= {}` would leave an optional list unset.
        return f"std::vector<int>{_literal(tuple(value))}"
    if hasattr(value, "__members__"):
        # `using namespace gr` makes a bare `fastpolar` ambiguous.
        return f"::fastpolar::{type(value).__name__}::{value.name}"
    return repr(int(value) if isinstance(value, numbers.Integral) else float(value))


def _code_spec(code: PolarCode) -> str:
    """The names are in quotes, or GRC would take them for the IDs of variables that it needs."""
    rows = (
        textwrap.fill(f'/* "{field.name}" */ {_literal(value)},', 90, subsequent_indent=INDENT)
        for field, value in zip(fields(code.layout), astuple(code.layout), strict=True)
    )
    return "::fastpolar::CodeSpec{\n" + textwrap.indent("\n".join(rows), 2 * INDENT) + "}"


def _refuse_variables_that_use(block_id: Field) -> None:
    """GRC finds a Variable's type without the other blocks, and would fail with a KeyError."""
    for block in _flowgraph(block_id).iter_enabled_blocks():
        if block.key == "variable":
            nodes = ast.walk(ast.parse(block.params["value"].value.strip()))
            if any(isinstance(node, ast.Name) and node.id == str(block_id) for node in nodes):
                raise ValueError(
                    f"for C++, GRC cannot use {block_id} in the Variable {block.name}; write that "
                    "expression in the fields that need it"
                )


def code_variable(block_id: Field) -> str:
    """Follows the `std::string` that GRC writes first."""
    _refuse_variables_that_use(block_id)
    made = _flowgraph(block_id).namespace[str(block_id)]
    # No ID starts with an underscore.
    fingerprint = f"_fingerprint_of_{block_id}"
    return (
        f"{fingerprint} = {_string(made.fingerprint)};\n"
        f"{INDENT}gr::fastpolar::grc_code {block_id}{{{fingerprint}, {_code_spec(made)}}};"
    )


def options_variable(block_id: Field) -> str:
    """Only a record: each decoder sets its own options, since it adds its list size."""
    _refuse_variables_that_use(block_id)
    values = _flowgraph(block_id).namespace[str(block_id)]
    record = ", ".join(f"{name}={value}" for name, value in values.items())
    return f"{block_id} = {_string(record)};"


def code(field: Field) -> str:
    if block := _named_block(field, CODE_BLOCK):
        return f"this->{block.name}.code"
    return f"::fastpolar::Code({_code_spec(field())})"


def number(field: Field) -> str:
    """A Parameter's ID stays, so that the program's command line can set it."""
    block = _named_block(field, "variable", "parameter")
    return f"this->{block.name}" if block else _literal(field())


def payload(packed: Field) -> str:
    return f"::fastpolar::Payload::{'packed' if packed() else 'bits'}"


def modulation(field: Field) -> str:
    return _literal(one_of("modulation", field().lower(), MODULATIONS))


def decoder_options(list_size: Field, options: Field) -> str:
    """An expression for the `DecoderOptions`, with a line for each row of the options' table."""
    given = options()
    for name in given:
        one_of("an option", name, OPTIONS)
    block = _named_block(options, OPTIONS_BLOCK)
    settings = {"list_size": number(list_size)}
    for name, option in OPTIONS.items():
        native = option.to_native(given.get(name, option.default))
        if block and option.is_number:
            text = number(block.params[name].template_arg)
        else:
            text = _literal(native)
        settings[option.native_name or name] = text
    lines = [
        "::fastpolar::DecoderOptions options;",
        *(f"options.{name} = {text};" for name, text in settings.items()),
        "return options;",
    ]
    return "[&] {\n" + textwrap.indent("\n".join(lines), INDENT) + "\n}()"


def installation_prefix() -> Path | None:
    """pip keeps the headers in the package, and CMake under a prefix above it."""
    package = Path(fastpolar.__path__[0]).resolve()
    prefixes = (
        folder for folder in (package, *package.parents) if (folder / "include/fastpolar").is_dir()
    )
    return next(prefixes, None)


def package() -> str:
    """The arguments of `find_package`. The hint lets GRC's own build find a pip install."""
    arguments = "fastpolar 1.0 REQUIRED COMPONENTS blocks"
    if prefix := installation_prefix():
        quoted = re.sub(r'[\\"$;]', r"\\\g<0>", str(prefix))
        arguments += f' HINTS "{quoted}"'
    return arguments
