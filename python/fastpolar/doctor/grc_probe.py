"""Run as a script by GRC's own Python, which may not see this package: prints what GRC sees."""

import importlib
import json
import site
import sys


def main() -> None:
    gr = importlib.import_module("gnuradio.gr")
    config = importlib.import_module("gnuradio.grc.core.Config").Config(
        version=gr.version(), prefs=gr.prefs()
    )
    try:
        blocks = importlib.import_module("gnuradio.fastpolar")
        package, error = blocks.__path__[0], ""
    except (ImportError, AttributeError) as failure:
        package, error = "", str(failure)
    view = {
        "python": sys.executable,
        "python_version": "{}.{}".format(*sys.version_info),
        "gnuradio_version": gr.version(),
        "user_site": site.getusersitepackages(),
        "user_blocks": config.hier_block_lib_dir,
        "block_paths": config.block_paths,
        "package": package,
        "import_error": error,
    }
    print(json.dumps(view))


if __name__ == "__main__":
    main()
