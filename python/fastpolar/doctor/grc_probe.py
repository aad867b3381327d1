# SPDX-License-Identifier: GPL-3.0-or-later
"""Run as a script by GRC's own Python, which may not see this package: prints what GRC sees."""

import importlib
import inspect
import json
import os
import site
import sys
from typing import Any


def _config(gr: Any) -> Any:
    config = importlib.import_module("gnuradio.grc.core.Config").Config
    # From 3.11, GRC finds its own blocks under this prefix.
    needs_prefix = "install_prefix" in inspect.signature(config).parameters
    prefix = {"install_prefix": gr.prefix()} if needs_prefix else {}
    return config(version=gr.version(), prefs=gr.prefs(), **prefix)


def _user_blocks(config: Any) -> str:
    if hasattr(config, "hier_block_lib_dir"):
        # GRC_HIER_PATH sets it, and GRC reads that as a list.
        return str(config.hier_block_lib_dir).split(os.pathsep)[0]
    return str(importlib.import_module("gnuradio.grc.paths").get_state_directory())


def _gtk_error() -> str:
    try:
        importlib.import_module("gi").require_version("Gtk", "3.0")
    except (ImportError, ValueError) as failure:
        return str(failure)
    return ""


def main() -> None:
    gr = importlib.import_module("gnuradio.gr")
    config = _config(gr)
    try:
        blocks = importlib.import_module("gnuradio.fastpolar")
        package, error = blocks.__path__[0], ""
    except (ImportError, AttributeError) as failure:
        package, error = "", str(failure)
    view = {
        "python": sys.executable,
        "python_version": "{}.{}".format(*sys.version_info),
        "gnuradio_version": gr.version(),
        "own_sites": site.getsitepackages(),
        "user_site": site.getusersitepackages(),
        "user_blocks": _user_blocks(config),
        "block_paths": config.block_paths,
        "package": package,
        "import_error": error,
        "gtk_error": _gtk_error(),
    }
    print(json.dumps(view))


if __name__ == "__main__":
    main()
