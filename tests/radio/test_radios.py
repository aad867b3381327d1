"""GNU Radio's real UHD and SoapySDR blocks, with the virtual radio behind them."""

import json
import subprocess
import sys

import pytest
from radio_link import COMMAND

VIRTUAL = ["--virtual", "--freq", "915e6"]

# Sends into the virtual radio while the base station listens to it.
STATION = """
import threading
from gnuradio import blocks, fastpolar, soapy
from gnuradio.fastpolar import radios
from gnuradio.fastpolar.base_station import BaseStation

code, args = fastpolar.PolarCode(1024, 512), fastpolar.virtual_radio()
source = radios.soapy_source(args, radios.Tuning(1e9, 5e5))
sink = soapy.sink(args, "fc32", 1, "", "", [""], [""])
sink.set_sample_rate(0, 5e5)
sink.set_frequency(0, 1e9)
station = BaseStation(source, code, sample_rate=5e5)
station.connect(blocks.vector_source_c(fastpolar.packet_tx(code).burst(b"hi"), True), sink)
stop = threading.Event()
for packet in station.packets(stop):
    print(packet.payload.decode(), round(packet.number("frequency_offset"), -2))
    stop.set()
"""


@pytest.fixture
def run(isolated):
    def run_command(*arguments, command=COMMAND):
        return subprocess.run(
            [*isolated, *command, *arguments], capture_output=True, text=True, timeout=150
        )

    return run_command


def test_a_sweep_starts_at_the_lowest_gain_and_finds_the_link(run):
    radio = ["--args", "attenuation=90,frequency_offset=-2000,clock_ppm=50", "--rx-gain", "20"]
    sweep = ["--sweep-to", "25", "--sweep-step", "15", "--packets", "15", "--json"]
    result = run("loopback", *VIRTUAL, *radio, *sweep)
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.returncode == 0, result.stderr
    assert [(row["tx_gain_db"], row["received"]) for row in rows] == [(0, 0), (15, 15), (25, 15)]
    assert rows[0]["snr_db"] is None
    assert 5 < rows[1].pop("latency_ms") < 1000
    assert rows[1] == {
        "format": 1,
        "tx_gain_db": 15,
        "sent": 15,
        "received": 15,
        "snr_db": pytest.approx(5, abs=0.5),
        "frequency_offset": pytest.approx(-2000, abs=20),
        "underflows": 0,
        "overflows": 0,
    }


def test_underflows_and_overflows_are_counted_and_fail_the_link(run):
    options = ["--args", "glitch_every=10", "--packets", "25", "--rx-antenna", "RX2"]
    result = run("loopback", *VIRTUAL, *options, "--modulation", "qpsk", "--rate", "5e5")
    row = result.stdout.splitlines()[-1].split()
    assert (result.returncode, row[1], row[-2:]) == (1, "25", ["2", "2"])
    assert 19 <= int(row[2]) <= 23
    assert "the link failed" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["loopback", "--freq", "915e6"], "UHD found no radio"),
        (["base-station", "--soapy", "driver=none", "--freq", "1e9"], "SoapySDR found no radio"),
        (["loopback", "--virtual", "--freq", "915"], "the nearest that this radio reaches"),
        (["loopback", *VIRTUAL, "--sweep-to", "90"], "run from 0 to 60"),
        (["loopback", *VIRTUAL, "--tx-antenna", "J1"], "this radio has TX/RX"),
    ],
)
def test_a_problem_takes_one_line(run, arguments, message):
    result = run(*arguments)
    (line,) = (result.stdout + result.stderr).splitlines()
    assert result.returncode == 1
    assert message in line


def test_nothing_is_sent_without_a_frequency_and_the_help_warns(run):
    refusal = run("loopback", "--virtual")
    assert refusal.returncode == 2
    assert "freq" in refusal.stderr
    assert "attenuator" in run("loopback", "--help").stdout


def test_the_base_station_hears_a_soapysdr_radio(run):
    result = run(command=[sys.executable, "-c", STATION])
    assert "hi 300.0" in result.stdout, result.stderr


def test_the_base_station_command_opens_a_usrp_and_stops_in_time(run):
    radio = ["--uhd", "type=soapy,driver=fastpolar", "--freq", "868.3e6", "--antenna", "RX2"]
    result = run("base-station", *radio, "--duration", "0.3")
    assert (result.returncode, result.stdout) == (0, "")
    assert "Listening to 868.3 MHz" in result.stderr
