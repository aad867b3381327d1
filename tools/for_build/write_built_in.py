# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the unrolled decoders that are built into the library.

Usage: write_built_in.py OUTPUT PLAN_TOOL...
"""

import subprocess
import sys
import types
from pathlib import Path

# The package's own __init__ needs the library, which is not built yet.
package = types.ModuleType("fastpolar")
package.__path__ = [str(Path(__file__).parents[2] / "python" / "fastpolar")]
sys.modules["fastpolar"] = package

from fastpolar.generator.built_in import built_in_decoders  # noqa: E402
from fastpolar.generator.unroll import Request, unrolled_source  # noqa: E402


def main(output: Path, plan_tool: list[str]) -> None:
    requests = []
    for code, nodes, list_sizes in built_in_decoders():
        question = f"{nodes} {code.layout.roles}"
        plan = subprocess.run(plan_tool, input=question, text=True, capture_output=True, check=True)
        requests.append(Request(plan.stdout.strip(), code.layout.length, list_sizes))
    source = unrolled_source(requests, made_by="tools/for_build/write_built_in.py")
    # An untouched file spares the longest compilations.
    if not output.exists() or output.read_text() != source:
        output.write_text(source)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
