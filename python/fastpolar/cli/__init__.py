"""The `fastpolar` command."""

import importlib
import pkgutil
import sys

import typer

from . import commands


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def overview() -> None:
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
