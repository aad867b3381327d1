# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio Companion sees of this installation, and the links that make it see it."""

import json
import shlex
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from .probes import run_probe

BLOCK_FILES = "fastpolar_*.block.yml"


@dataclass(frozen=True)
class GrcView:
    python: str
    python_version: str
    gnuradio_version: str
    user_site: str
    user_blocks: str
    block_paths: list[str]
    package: str
    """Where GRC's Python finds gnuradio.fastpolar, or empty."""
    import_error: str
    gtk_error: str = ""
    own_sites: list[str] = field(default_factory=list)
    """The site-packages folders of that Python alone, unlike `user_site`."""

    def block_files(self) -> dict[str, Path]:
        """The file that GRC takes for each of our blocks: of several, the last."""
        return {
            file.name: file
            for folder in self.block_paths
            for file in sorted(Path(folder).rglob(BLOCK_FILES))
            if file.exists()
        }


def python_command() -> list[str]:
    """The interpreter on GRC's first line, which a virtual environment does not change."""
    script = shutil.which("grcc") or shutil.which("gnuradio-companion")
    if script is None:
        raise OSError("neither grcc nor gnuradio-companion is on the PATH")
    with open(script, errors="replace") as file:
        first_line = file.readline(1000)
    if not first_line.startswith("#!") or "python" not in first_line:
        raise OSError(f"{script} does not name its Python on its first line")
    return shlex.split(first_line[2:])


def look() -> GrcView:
    python = python_command()
    outcome = run_probe(python, "grc_probe.py")
    if outcome.failure:
        raise OSError(f"GRC's Python, {shlex.join(python)}, fails: {outcome.failure}")
    return GrcView(**json.loads(outcome.lines[-1]))


def _package_links(view: GrcView) -> list[Path]:
    return [Path(view.user_site, "fastpolar"), Path(view.user_site, "gnuradio", "fastpolar")]


def unregister(view: GrcView) -> list[Path]:
    """Removes the links that `register` makes, and never a file or a folder."""
    places = [*_package_links(view), *Path(view.user_blocks).glob(BLOCK_FILES)]
    links = [place for place in places if place.is_symlink()]
    for link in links:
        link.unlink()
    return links


def register(view: GrcView, core: Path, blocks: Path) -> list[Path]:
    """Links the two packages and the block files into the user's own folders.

    Links show GRC's Python these two packages alone, and not all of a virtual environment. Every
    Python of that version sees them, so they are left out if GRC's has the packages as its own.
    """
    packages = core.resolve(), blocks.resolve()
    sites = [Path(site).resolve() for site in view.own_sites]
    is_installed = all(any(site in each.parents for site in sites) for each in packages)
    wanted = {} if is_installed else dict(zip(_package_links(view), packages, strict=True))
    for file in sorted((blocks.resolve() / "grc").glob(BLOCK_FILES)):
        wanted[Path(view.user_blocks, file.name)] = file
    links = {}
    for link, target in wanted.items():
        if link.is_symlink() or not link.exists():
            links[link] = target
        elif not link.samefile(target):
            raise FileExistsError(f"{link} is in the way; remove that older copy first")
    unregister(view)
    for link, target in links.items():
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(target)
    return list(links)
