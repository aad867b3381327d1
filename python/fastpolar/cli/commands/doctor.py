# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar doctor`."""

from typing import Annotated

import typer

from ...doctor import checks, grc


def _register() -> None:
    try:
        blocks = checks.blocks_folder()
    except ImportError as error:
        raise OSError(
            f"the blocks do not load ({error}); `fastpolar doctor` alone gives the fix"
        ) from error
    view = grc.look()
    links = grc.register(view, checks.PACKAGE, blocks)
    has_packages = any(link.is_relative_to(view.user_site) for link in links)
    folders = f"{view.user_site} and {view.user_blocks}" if has_packages else view.user_blocks
    print(f"Made {len(links)} links in {folders}. Restart GRC.\n")


def command(
    register: Annotated[
        bool,
        typer.Option("--register", help="Link this installation into your own GRC and its Python."),
    ] = False,
    unregister: Annotated[bool, typer.Option("--unregister", help="Remove those links.")] = False,
) -> None:
    """Check the installation, and give the fix for each problem.

    The exit status is 1 if there is a problem.
    """
    if register and unregister:
        raise ValueError("give --register or --unregister, not both")
    if unregister:
        print(f"Removed {len(grc.unregister(grc.look()))} links.")
        return
    if register:
        _register()
    is_well = True
    for finding in checks.findings():
        print(f"{finding.verdict:8}{finding.subject:14}{finding.text}")
        if finding.fix:
            is_well = is_well and finding.is_optional
            print(f"{'':8}{'fix':14}{finding.fix}")
    if not is_well:
        raise typer.Exit(1)
