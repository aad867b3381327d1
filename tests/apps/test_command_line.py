# SPDX-License-Identifier: GPL-3.0-or-later
"""What all commands share: help pages, limits on values, and warnings."""

import re
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

from fastpolar.cli import build_app

APP = build_app()
COMMANDS = typer.main.get_command(APP).commands


def run(*arguments, columns=80):
    return CliRunner().invoke(APP, arguments, env={"COLUMNS": str(columns)})


def one_line(text):
    return " ".join(text.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_a_help_page_fits_and_has_every_flag_and_its_text_whole(name):
    page = run(name, "--help").output
    assert max(map(len, page.splitlines())) < 80
    assert not re.search(r"<(bool|int|float|str|path|function)|<=|>=|None|…", page)
    for parameter in COMMANDS[name].params:
        if getattr(parameter, "hidden", False):
            continue
        flags = {flag for flag in (*parameter.opts, *parameter.secondary_opts) if flag[0] == "-"}
        assert flags <= set(page.replace(",", " ").split())
        assert one_line(parameter.help or "") in one_line(page)


def test_the_overview_lists_every_command_and_fits_a_narrow_terminal():
    page = run("--help", columns=60).output
    assert max(map(len, page.splitlines())) < 60
    assert re.findall(r"^  (\S+)", page, re.MULTILINE) == [*COMMANDS, "--version", "--help"]


@pytest.mark.parametrize(
    ("name", "entry"),
    [
        ("demo", "--seed N Of the payloads and noise. [0 to 1000000000; default: 0]"),
        ("bench", "--threads N Also time this many threads. [at least 1; default: 1]"),
        ("base-station", "[0.001 to 100000000]"),
        ("loopback", "transmit on it. [required]"),
        ("simulate", "checks hold. [default: --early-stop]"),
        ("generate", "[default: 8 and 32]"),
        ("decode", "decode [OPTIONS] [SOURCE] [TARGET]"),
        ("decode", "--format float|complex|short|char|bits"),
        ("doctor", "--unregister Remove those links. --help Show this page."),
    ],
)
def test_values_limits_and_defaults_are_in_words(name, entry):
    assert entry in one_line(run(name, "--help").output)


@pytest.mark.parametrize(("value", "limit"), [("-7", "0"), ("1000000001", "1000000000")])
def test_a_value_out_of_range_is_refused_with_its_flag_and_limit(value, limit):
    result = run("demo", "--seed", value)
    assert result.exit_code == 2
    assert re.search(rf"--seed.*\b{limit}\b", result.output, re.DOTALL)


def test_a_crc_alone_changes_the_default_code(tmp_path):
    def encoded(*flags):
        result = run("encode", str(tmp_path / "in"), str(tmp_path / "out"), *flags)
        assert result.exit_code == 0, result.output
        return (tmp_path / "out").read_bytes()

    (tmp_path / "in").write_bytes(bytes(range(64)))
    in_full = encoded("--n", "1024", "--k", "512", "--crc", "crc32")
    assert encoded("--crc", "crc32") == in_full != encoded()


def test_a_warning_for_the_user_is_one_plain_line():
    script = (
        "import warnings\n"
        "from fastpolar import cli\n"
        "from fastpolar.cli.commands import doctor\n"
        "class Doubt(UserWarning): pass\n"
        "def command():\n"
        "    warnings.warn('a poor\\n code', Doubt)\n"
        "    warnings.warn('overflow', RuntimeWarning)\n"
        "doctor.command = command\n"
        "cli.main()\n"
    )
    done = subprocess.run([sys.executable, "-c", script, "doctor"], capture_output=True, text=True)
    assert done.returncode == 0
    first, second = done.stderr.splitlines()[:2]
    assert (first, second) == (
        "fastpolar: warning: a poor code",
        "<string>:7: RuntimeWarning: overflow",
    )
