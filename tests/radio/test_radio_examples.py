# SPDX-License-Identifier: GPL-3.0-or-later
"""The GRC examples that send packets."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from gnuradio import fastpolar
from gnuradio.fastpolar.sources.tuning import Tuning

EXAMPLES = Path(__file__).parents[2] / "examples"

DRIVER = """
import importlib, sys, time
from gnuradio import blocks
from PyQt5 import Qt

app = Qt.QApplication([])
graph = getattr(importlib.import_module(sys.argv[1]), sys.argv[1])()
source, radians = getattr(graph, sys.argv[2]), 6.283 * float(sys.argv[3]) / graph.samp_rate
assert abs(radians) < 3, "the offset lies outside the sampled band"
rotator = blocks.rotator_cc(radians)
graph.disconnect(source, graph.receiver)
graph.connect(source, rotator, graph.receiver)
graph.start()
for setter in ("set_ebn0", "set_offset"):
    if hasattr(graph, setter):
        getattr(graph, setter)(10)
while graph.receiver.packets() < 3:
    assert graph.receiver.nitems_read(0) < 30 * graph.samp_rate, "nothing is heard"
    app.processEvents()
    time.sleep(0.01)
graph.stop()
graph.wait()
"""


@pytest.mark.parametrize(
    ("name", "source", "hertz"),
    [
        ("packet_loopback", "channel", 9990),
        ("base_station", "network", -98e3),
        ("gmsk_base_station", "network", 300e3),
        ("usrp_loopback", "usrp_source", 105e3),
    ],
)
def test_an_example_prints_packets(request, tmp_path, name, source, hertz):
    """At the end of its slider, or as far off frequency as the matching command searches."""
    prefix = request.getfixturevalue("isolated") if name == "usrp_loopback" else []
    blocks = Path(fastpolar.__path__[0], "grc")
    environment = {"GRC_BLOCKS_PATH": blocks, "HOME": tmp_path, "QT_QPA_PLATFORM": "offscreen"}

    def run(*arguments):
        result = subprocess.run(
            [*prefix, sys.executable, *arguments],
            env={**os.environ, **environment},
            capture_output=True,
            text=True,
            timeout=150,
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    run(shutil.which("grcc"), "-o", tmp_path, EXAMPLES / f"{name}.grc")
    (tmp_path / "driver.py").write_text(DRIVER)
    assert "snr_db" in run(tmp_path / "driver.py", name, source, str(hertz))


def test_the_gmsk_example_tunes_a_dongle_as_the_command_does():
    graph = yaml.safe_load((EXAMPLES / "gmsk_base_station.grc").read_text())
    fields = {block["name"]: block["parameters"] for block in graph["blocks"]}
    values = {}
    for name in ("samp_rate", "freq", "tuning_offset"):
        values[name] = eval(str(fields[name]["value"]), values)
    rate, frequency = values["samp_rate"], values["freq"]
    shift = Tuning(frequency, rate).for_bursts(15625, 0.4 * rate).shift(rate)
    assert eval(fields["radio"]["center_freq"], values) == frequency + shift
    assert eval(fields["shift_back"]["freq"], values) == shift
    assert float(fields["radio"]["gain"]) == 49.6
