# SPDX-License-Identifier: GPL-3.0-or-later
"""Rewrites the parts of grc/ that follow from the decoder's options and from the modulations.

Usage: write_grc.py, with the Python of a build that has the change. A test fails until it is run.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import yaml

from fastpolar.options import OPTIONS
from fastpolar.options.modulations import MODULATION_NAMES, MODULATIONS
from fastpolar.options.option import Option

GRC = Path(__file__).parents[1] / "grc"
OPTIONS_BLOCK = GRC / "fastpolar_decoder_options.block.yml"
HEADER = (
    "# SPDX-License-Identifier: GPL-3.0-or-later\n"
    "# Written by tools/write_grc.py from fastpolar/options/table.py. Do not edit.\n"
)
INTRODUCTION = (
    "Options for any of the polar decoding blocks: put this block's ID in their Decoder Options "
    "field. Without it they take the defaults shown here."
)


def _spelt(value: object) -> str:
    return repr(list(value) if isinstance(value, tuple) else value)


def _parameter(option: Option) -> dict[str, object]:
    parameter: dict[str, object] = {
        "id": option.name,
        "label": option.label,
        "dtype": "int" if type(option.default) is int and not option.choices else "raw",
        "default": _spelt(option.default),
    }
    if option.choices:
        parameter["options"] = [_spelt(value) for value in option.choices]
        parameter["option_labels"] = [choice.label for choice in option.choices.values()]
    return parameter | ({"hide": "part"} if option.is_advanced else {})


def _explanation(option: Option) -> str:
    """The meaning, with the values called as GRC's menu calls them."""
    text = option.meaning.replace("`", "")
    for value, choice in option.choices.items():
        if isinstance(value, str | bool):
            text = text.replace(
                f'"{value}"' if isinstance(value, str) else str(value), choice.label
            )
    return f"{option.label}: {text}"


def options_block() -> str:
    options = OPTIONS.values()
    values = ", ".join(f"{name}={name}" for name in OPTIONS)
    fields = ", ".join(f"{name}=${{{name}}}" for name in OPTIONS)
    checks = (option.grc_check for option in options if option.grc_check)
    block = {
        "id": "fastpolar_decoder_options",
        "label": "Polar Decoder Options",
        "category": "[Fast Polar]",
        "flags": ["python", "show_id", "not_dsp", "disable_bypass"],
        "parameters": [_parameter(option) for option in options],
        "value": f"${{ dict({values}) }}",
        "asserts": [f"${{ {message!r} and {test} }}" for message, test in checks],
        "templates": {
            "imports": "from gnuradio import fastpolar",
            "var_make": f"self.${{id}} = ${{id}} = dict({fields})",
        },
        "documentation": "\n".join([INTRODUCTION, "", *map(_explanation, options)]),
        "file_format": 1,
    }
    text: str = yaml.safe_dump(block, sort_keys=False, default_flow_style=None, width=96)
    return HEADER + text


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
    for path in sorted(GRC.glob("*.block.yml")):
        yield path, options_block() if path == OPTIONS_BLOCK else with_modulations(path.read_text())


if __name__ == "__main__":
    for path, text in wanted_files():
        path.write_text(text)
