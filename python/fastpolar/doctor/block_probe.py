# SPDX-License-Identifier: GPL-3.0-or-later
"""Run as a script, since it may crash or hang: passes arrays between GNU Radio and NumPy."""

import importlib
import sys
from typing import Any

import numpy as np


def main() -> None:
    print(np.__version__, np.__path__[0], flush=True)
    gr, blocks, pmt = map(importlib.import_module, ("gnuradio.gr", "gnuradio.blocks", "pmt"))
    print("imported", flush=True)

    class Doubler(gr.sync_block):  # type: ignore[misc, name-defined]
        def work(self, inputs: list[Any], outputs: list[Any]) -> int:
            outputs[0][:] = 2 * inputs[0]
            return len(outputs[0])

    values = np.arange(3, dtype=np.float32)
    doubler, sink = Doubler("doubler", [np.float32], [np.float32]), blocks.vector_sink_f()
    graph = gr.top_block()
    graph.connect(blocks.vector_source_f(values), doubler, sink)
    graph.run()
    if list(sink.data()) != [0, 2, 4] or list(pmt.to_python(pmt.to_pmt(values))) != [0, 1, 2]:
        sys.exit("it gives wrong values")


if __name__ == "__main__":
    main()
