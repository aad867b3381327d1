# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles unrolled decoders into the cache, a library for each list size."""

import functools
import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .. import _core
from . import cache
from .unroll import Request, unrolled_source

INCLUDE = Path(_core.__file__).parent / "include"


@dataclass(frozen=True)
class Library:
    """One stage of a decoder, for one back end."""

    plan: str
    length: int
    list_size: int
    is_float: bool
    target: str
    is_int16: bool = False

    @property
    def name(self) -> str:
        key = f"{_core.version} {_kernels_digest()} {self}"
        digest = hashlib.sha256(key.encode()).hexdigest()[:24]
        return f"n{self.length}-list{self.list_size}-{self.target}-{digest}.so"

    @property
    def source(self) -> str:
        request = Request(self.plan, self.length, (self.list_size,), self.is_float, self.is_int16)
        return unrolled_source([request], made_by="`fastpolar generate`") + "\nFASTPOLAR_EXPORT\n"


@functools.cache
def _kernels_digest() -> str:
    digest = hashlib.sha256()
    for pattern in ("*.flags", "kernels/*.h", "kernels/isa/*.h", "kernels/vector/*.h"):
        for path in sorted(INCLUDE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def find_compiler() -> list[str]:
    """The command in $CXX, or else the first usual one on the PATH."""
    named = shlex.split(os.environ.get("CXX", ""))
    for command in [named] if named else [["c++"], ["g++"], ["clang++"]]:
        if shutil.which(command[0]):
            return command
    sought = f"$CXX is {named[0]!r}" if named else "install g++, or set $CXX"
    raise FileNotFoundError(f"no C++ compiler was found ({sought})")


def _flags(compiler: list[str], target: str) -> list[str]:
    flags = (INCLUDE / f"{target}.flags").read_text().split()
    version = subprocess.run([*compiler, "--version"], capture_output=True, check=False).stdout
    if b"clang" in version:
        flags = [flag for flag in flags if not flag.startswith("-mtune-ctrl")]
    return [*flags, "-std=c++17", "-O2", "-ffp-contract=off", "-fvisibility=hidden", f"-I{INCLUDE}"]


def compile_into_cache(library: Library) -> Path:
    """Two processes may do this at once: each works in a folder of its own. Raises OSError."""
    compiler = find_compiler()
    with tempfile.TemporaryDirectory(prefix="partial-", dir=cache.writable_folder()) as folder:
        source, output = Path(folder, "decoder.cc"), Path(folder, "decoder.so")
        source.write_text(library.source)
        command = [*compiler, *_flags(compiler, library.target), "-shared", "-fPIC", "-s"]
        run = subprocess.run(
            [*command, source, "-o", output], capture_output=True, errors="replace", check=False
        )
        if run.returncode != 0 or not output.exists():
            errors = [line for line in run.stderr.splitlines() if "error" in line]
            cause = errors[0] if errors else f"exit status {run.returncode}"
            raise OSError(f"{compiler[0]} could not compile the decoder: {cause}")
        source.replace((cache.cache_folder() / library.name).with_suffix(".cc"))  # For the curious.
        return cache.store(output, library.name)
