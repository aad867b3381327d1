"""The `fastpolar` command."""

import importlib
import pkgutil
import sys
from typing import Annotated

import typer

from .. import __version__
from . import commands


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"fastpolar {__version__}")
        raise typer.Exit


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def overview(
        version: Annotated[
            bool, typer.Option("--version", callback=_show_version, help="Show the version.")
        ] = False,
    ) -> None:
        """Polar codes with a fast CRC-aided list decoder, for GNU Radio and NumPy."""

    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        app.command(found.name.replace("_", "-"))(module.command)
    return app


def main() -> None:
    try:
        build_app()(prog_name="fastpolar")
    except (ValueError, OSError) as error:
        sys.exit(f"fastpolar: {error}")
