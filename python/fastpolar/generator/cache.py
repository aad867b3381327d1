# SPDX-License-Identifier: GPL-3.0-or-later
"""The user's folder of compiled decoders.

A library is code that will run, so it is taken only if nobody else could have written it, and only
if it ends in the digest of its name and contents: loading a truncated one would crash.
"""

import grp
import hashlib
import os
import pwd
import stat
from pathlib import Path

DIGEST_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    base = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if not base.is_absolute():
        base = Path(os.path.expanduser("~/.cache"))
    return Path(os.path.realpath(base / "fastpolar"))


def _is_own_group(gid: int) -> bool:
    try:
        user, group = pwd.getpwuid(os.geteuid()), grp.getgrgid(gid)
    except KeyError:
        return False
    return group.gr_name == user.pw_name and set(group.gr_mem) <= {user.pw_name}


def _require_private(path: Path) -> None:
    for step in (path, *path.parents):
        status = step.lstat()
        is_open = bool(status.st_mode & stat.S_IWOTH) or (
            bool(status.st_mode & stat.S_IWGRP) and not _is_own_group(status.st_gid)
        )
        # In a sticky folder, such as /tmp, others cannot replace what is ours.
        is_guarded = step != path and bool(status.st_mode & stat.S_ISVTX)
        if status.st_uid not in (0, os.geteuid()) or (is_open and not is_guarded):
            raise PermissionError(f"another user can write to {step}")


def _digest(name: str, contents: bytes) -> bytes:
    return hashlib.sha256(name.encode() + contents).digest()


def writable_folder() -> Path:
    folder = cache_folder()
    folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)
    _require_private(folder)
    return folder


def lookup(name: str) -> Path | None:
    """None if there is no such entry. Raises OSError if there is one that must not be loaded."""
    path = cache_folder() / name
    if not os.path.lexists(path):
        return None
    _require_private(path)
    data = path.read_bytes() if path.is_file() else b""
    if data[-DIGEST_BYTES:] != _digest(name, data[:-DIGEST_BYTES]):
        raise OSError(f"{path} is damaged")
    return path


def store(library: Path, name: str) -> Path:
    """Moves a library from inside the cache folder to its place, in one step."""
    contents = library.read_bytes()
    library.write_bytes(contents + _digest(name, contents))
    library.chmod(0o700)
    return library.replace(cache_folder() / name)
