# SPDX-License-Identifier: GPL-3.0-or-later
"""The module paths of earlier releases. Each gives the very module that now has its job."""

import importlib
import importlib.abc
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "fastpolar.arguments": "fastpolar.support.arguments",
    "fastpolar.bsc": "fastpolar.codes.bsc",
    "fastpolar.c_encoder": "fastpolar.generator.c_encoder",
    "fastpolar.code": "fastpolar.codes.polar_code",
    "fastpolar.code_files": "fastpolar.codes.files",
    "fastpolar.code_files.json_format": "fastpolar.codes.files.json_format",
    "fastpolar.code_files.meaning": "fastpolar.codes.files.meaning",
    "fastpolar.code_files.number_list": "fastpolar.codes.files.number_list",
    "fastpolar.code_files.text": "fastpolar.support.text",
    "fastpolar.construction": "fastpolar.codes.construction",
    "fastpolar.crc": "fastpolar.codes.crc",
    "fastpolar.exact_math": "fastpolar.support.exact_math",
    "fastpolar.gnuradio_format": "fastpolar.codes.gnuradio_format",
    "fastpolar.layout": "fastpolar.codes.layout",
    "fastpolar.nr": "fastpolar.codes.nr",
    "fastpolar.nr_tables": "fastpolar.codes.nr_tables",
    "fastpolar.plan": "fastpolar.codes.plan",
    "fastpolar.rate_matching": "fastpolar.codes.rate_matching",
    "fastpolar.recipe": "fastpolar.codes.recipe",
    "gnuradio.fastpolar.base_station": "gnuradio.fastpolar.apps.base_station",
    "gnuradio.fastpolar.channel": "fastpolar.modem.channel",
    "gnuradio.fastpolar.demo": "gnuradio.fastpolar.apps.demo",
    "gnuradio.fastpolar.inbox": "gnuradio.fastpolar.apps.inbox",
    "gnuradio.fastpolar.loopback": "gnuradio.fastpolar.apps.loopback",
    "gnuradio.fastpolar.network": "gnuradio.fastpolar.sources.network",
    "gnuradio.fastpolar.nodes": "gnuradio.fastpolar.apps.nodes",
    "gnuradio.fastpolar.radios": "gnuradio.fastpolar.sources.radios",
    "gnuradio.fastpolar.recordings": "gnuradio.fastpolar.sources.recordings",
}


class _Aliases(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return importlib.util.spec_from_loader(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def install() -> None:
    """Ahead of the other finders, since `make install` leaves an old release's files in place."""
    sys.meta_path.insert(0, _Aliases())


def moved_module(package: str, name: str) -> ModuleType | None:
    """For a package's `__getattr__`: most of these were its attributes without an import."""
    path = f"{package}.{name}"
    return importlib.import_module(path) if path in MOVED else None
