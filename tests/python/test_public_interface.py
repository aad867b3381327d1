# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever a release offered must stay. Later releases may add to it."""

import inspect
import json
from pathlib import Path

import pytest
import typer
from gnuradio import fastpolar as blocks

import fastpolar
from fastpolar.cli import build_app

RELEASES = pytest.mark.parametrize(
    "release",
    [Path(__file__).with_name(f"interface_release_{number}.json") for number in (1, 2)],
    ids=["release 1", "release 2"],
)


def parameters(thing):
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        ("*" if p.kind == p.KEYWORD_ONLY else "") + str(p.replace(annotation=p.empty))
        for p in found
        if p.name != "self"
    ]


def signatures():
    """Keyword-only parameters have a star before them."""
    found = {}
    for name in blocks.__all__:
        thing = getattr(blocks, name)
        found[name] = parameters(thing)
        for owner in inspect.getmro(thing) if inspect.isclass(thing) else ():
            if "fastpolar" in owner.__module__:
                members = (member for member in vars(owner) if not member.startswith("_"))
                found |= {f"{name}.{m}": parameters(getattr(thing, m)) for m in members}
    return {name: " ".join(found[name]) for name in sorted(found)}


def command_flags():
    commands = typer.main.get_command(build_app()).commands
    return {
        name: " ".join(flag for p in command.params for flag in (*p.opts, *p.secondary_opts))
        for name, command in commands.items()
    }


@RELEASES
def test_names_parameters_and_defaults_stay(release):
    def positional(signature):
        return [word for word in signature.split() if not word.startswith("*")]

    now = signatures()
    for name, released in json.loads(release.read_text())["signatures"].items():
        assert set(released.split()) <= set(now[name].split()), name
        assert positional(now[name])[: len(positional(released))] == positional(released), name


@RELEASES
def test_commands_and_their_flags_stay(release):
    now = command_flags()
    for name, released in json.loads(release.read_text())["commands"].items():
        assert set(released.split()) <= set(now[name].split()), name


def test_both_imports_give_the_same_objects():
    assert all(getattr(blocks, name) is getattr(fastpolar, name) for name in fastpolar.__all__)
