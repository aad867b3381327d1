# SPDX-License-Identifier: GPL-3.0-or-later
"""Rewrites the parts of grc/ that follow from other declarations.

Usage: write_grc.py, with the Python of a build that has the change. A test fails until it is run.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from fastpolar.options import OPTIONS
from fastpolar.options.modulations import MODULATION_NAMES, MODULATIONS
from fastpolar.options.option import Option

GRC = Path(__file__).parents[1] / "grc"
OPTIONS_BLOCK = GRC / "fastpolar_decoder_options.block.yml"
FLOAT_DECODER = GRC / "fastpolar_list_crc_decoder.block.yml"
SOFT_DECODER = GRC / "fastpolar_list_crc_decoder_soft.block.yml"
BYTE_DECODER = GRC / "fastpolar_list_crc_decoder_int8.block.yml"
LICENCE = "# SPDX-License-Identifier: GPL-3.0-or-later\n"
HEADER = LICENCE + "# Written by tools/write_grc.py from {}. Do not edit.\n"
INTRODUCTION = (
    "Options for any of the polar decoding blocks: put this block's ID in their Decoder Options "
    "field. Without it they take the defaults shown here."
)

# GRC's C++ generator takes the type of a variable from this parameter.
CPP_TYPE = {"id": "value", "dtype": "string", "default": "", "hide": "all"}
CPP_VARIABLE = (
    "<%! from gnuradio.fastpolar import cpp_output as cpp %>\\\n${cpp.options_variable(id)}"
)


def _text_node(dumper: Any, text: str) -> Any:
    """Picks the style that needs no escapes."""
    style = "|" if "\n" in text else '"' if text.startswith("'") else None
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)


def _row_node(dumper: Any, row: tuple[str, ...]) -> Any:
    return dumper.represent_sequence("tag:yaml.org,2002:seq", row, flow_style=True)


def _as_yaml(*sections: dict[str, object]) -> str:
    """In the style of the other blocks: a tuple on one line, and a blank line between sections."""
    dumper = type("Dumper", (yaml.SafeDumper,), {})
    yaml.add_representer(str, _text_node, dumper)
    yaml.add_representer(tuple, _row_node, dumper)
    return "\n".join(
        yaml.dump(section, Dumper=dumper, sort_keys=False, width=math.inf) for section in sections
    )


def _spelt(value: object) -> str:
    return repr(list(value) if isinstance(value, tuple) else value)


def _parameter(option: Option) -> dict[str, object]:
    parameter: dict[str, object] = {
        "id": option.name,
        "label": option.label,
        "dtype": "int" if option.is_number else "raw",
        "default": _spelt(option.default),
    }
    if option.choices:
        parameter["options"] = tuple(map(_spelt, option.choices))
        parameter["option_labels"] = tuple(choice.label for choice in option.choices.values())
    return parameter | ({"hide": "part"} if option.is_advanced else {})


def _explanation(option: Option) -> str:
    """The meaning, with the values called as GRC's menu calls them, and in quotes."""
    labels = {
        f'"{value}"' if isinstance(value, str) else str(value): f'"{choice.label}"'
        for value, choice in option.choices.items()
        if isinstance(value, str | bool)
    }
    meaning = option.meaning.replace("`", "")
    text = re.sub(r'"[^"]*"|\w+', lambda word: labels.get(word[0], word[0]), meaning)
    return f"{option.label}: {text}"


def options_block() -> str:
    options = OPTIONS.values()
    values = ", ".join(f"{name}={name}" for name in OPTIONS)
    fields = ", ".join(f"{name}=${{{name}}}" for name in OPTIONS)
    checks = (option.grc_check for option in options if option.grc_check)
    return HEADER.format("fastpolar/options/table.py") + _as_yaml(
        {
            "id": "fastpolar_decoder_options",
            "label": "Polar Decoder Options",
            "category": "[Fast Polar]",
            "flags": ("python", "cpp", "show_id", "not_dsp", "disable_bypass"),
        },
        {"parameters": [*map(_parameter, options), CPP_TYPE]},
        {"value": f"${{ dict({values}) }}"},
        {"asserts": [f"${{ {message!r} and {test} }}" for message, test in checks]},
        {
            "templates": {
                "imports": "from gnuradio import fastpolar",
                "var_make": f"self.${{id}} = ${{id}} = dict({fields})",
            }
        },
        {"cpp_templates": {"includes": ("#include <string>",), "var_make": CPP_VARIABLE}},
        {"documentation": "\n".join([INTRODUCTION, "", *map(_explanation, options)])},
        {"file_format": 1},
    )


def _like_the_float_decoder(changes: dict[str, str]) -> str:
    text = FLOAT_DECODER.read_text()
    for old, new in ({LICENCE: HEADER.format(FLOAT_DECODER.name)} | changes).items():
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def soft_decoder_block() -> str:
    ports = "".join(
        f"- label: {label}\n  domain: stream\n  dtype: float\n{more}  optional: true\n"
        for label, more in (("probability", ""), ("llr", "  vlen: ${ code.n }\n"))
    )
    return _like_the_float_decoder(
        {
            "id: fastpolar_list_crc_decoder": "id: fastpolar_list_crc_decoder_soft",
            "label: Polar List Decoder": "label: Polar List Decoder (Soft Output)",
            "  optional: true\n": f"  optional: true\n{ports}",
            "packed=${packed},": "packed=${packed}, soft=True,",
            "payload(packed)}": (
                "payload(packed)},\n        gr::fastpolar::input_type::float32, true"
            ),
            "n soft values, at any scale.": "n true LLRs.",
            "A Function Probe": (
                "The next output is the probability that the payload is right, and the last has "
                "the a-posteriori LLRs. They take much longer than decoding alone. To use an "
                "output, connect all those above it. A Function Probe"
            ),
        }
    )


def byte_decoder_block() -> str:
    """A block of its own, since the port of the released one is a float port by its declaration."""
    return _like_the_float_decoder(
        {
            "id: fastpolar_list_crc_decoder": "id: fastpolar_list_crc_decoder_int8",
            "label: Polar List Decoder": "label: Polar List Decoder (Bytes)",
            "dtype: float": "dtype: byte",
            "packed=${packed},": 'packed=${packed}, input_type="int8",',
            "payload(packed)}": "payload(packed)},\n        gr::fastpolar::input_type::int8",
            "n soft values,": "n signed bytes, as a fixed-point demodulator gives them,",
            "and NaN is an erasure": "and zero is an erasure",
        }
    )


def with_modulations(block: str) -> str:
    names = ", ".join(MODULATIONS)
    block = re.sub(
        r"(- id: modulation\n(?:  .*\n)*?)  options: .*\n  option_labels: .*\n",
        rf"\1  options: [{names}]\n  option_labels: [{names.upper()}]\n",
        block,
    )
    check = f"'Modulation must be {MODULATION_NAMES}' and modulation.lower() in {(*MODULATIONS,)}"
    return re.sub(r"'Modulation must be .*\)", check, block)


def wanted_files() -> Iterator[tuple[Path, str]]:
    written = {
        OPTIONS_BLOCK: options_block(),
        BYTE_DECODER: byte_decoder_block(),
        SOFT_DECODER: soft_decoder_block(),
    }
    yield from written.items()
    for path in sorted(set(GRC.glob("*.block.yml")) - set(written)):
        yield path, with_modulations(path.read_text())


if __name__ == "__main__":
    for path, text in wanted_files():
        path.write_text(text)
