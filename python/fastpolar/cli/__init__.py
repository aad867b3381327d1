# SPDX-License-Identifier: GPL-3.0-or-later
"""The `fastpolar` command."""

import importlib
import pkgutil
import sys
import warnings
from collections.abc import Callable
from typing import Annotated, Any

import typer

from .. import __version__
from . import commands, help_pages


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"fastpolar {__version__}")
        raise typer.Exit


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=help_pages.Overview,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )

    @app.callback()
    def overview(
        version: Annotated[
            bool, typer.Option("--version", callback=_show_version, help="Show the version.")
        ] = False,
    ) -> None:
        """Polar codes with a fast CRC-aided list decoder, for GNU Radio and NumPy."""

    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        app.command(found.name.replace("_", "-"), cls=help_pages.Command)(module.command)
    return app


def _with_plain_user_warnings(show: Callable[..., None]) -> Callable[..., None]:
    """A warning for the user is about their input, and no line of our source helps with that."""

    def show_plainly(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, UserWarning):
            print("fastpolar: warning:", *str(message).split(), file=sys.stderr)
        else:
            show(message, category, *place, **more)

    return show_plainly


def main() -> None:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _with_plain_user_warnings(warnings.showwarning)
            build_app()(prog_name="fastpolar")
    except (ValueError, OSError) as error:
        sys.exit(f"fastpolar: {error}")
