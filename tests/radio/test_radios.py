# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's real UHD and SoapySDR blocks, with the virtual radio behind them."""

import json
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from gnuradio.fastpolar.sources import radios

VIRTUAL = ["--virtual", "--freq", "915e6"]
SOAPY = ["--soapy", "driver=fastpolar", "--freq", "915e6"]
PATIENT = "buffer_seconds=1000"
"""So that a busy host causes no overflow."""

# Sends into the virtual radio while the base station listens to it.
STATION = """
import threading
from gnuradio import blocks, fastpolar, soapy
from gnuradio.fastpolar.sources import radios
from gnuradio.fastpolar.apps.base_station import BaseStation

code, args = fastpolar.PolarCode(1024, 512), fastpolar.virtual_radio(buffer_seconds=1000)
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

# Prints by how much each burst missed its time. The virtual radio drops one that is late.
MIXED_TIMES = """
import json, pmt
from gnuradio import fastpolar
from gnuradio.fastpolar.sources import radios
from gnuradio.fastpolar.apps.base_station import BaseStation

code, tuning = fastpolar.PolarCode(1024, 512), radios.Tuning(1e9, 1e6)
args = fastpolar.virtual_radio(buffer_seconds=1000)
sink, sender = radios.usrp_sink(args, tuning), fastpolar.packet_tx(code)
station = BaseStation(radios.usrp_source(args, tuning, 0), code)
station.connect(sender, sink)

def send(payload, **metadata):
    data = pmt.init_u8vector(len(payload), list(payload))
    sender._post(pmt.intern("in"), pmt.cons(pmt.to_pmt(metadata), data))

send(b"first")
heard, due = {}, 0
for packet in station.packets():
    heard[packet.payload.decode()] = packet.number("time") - due
    if packet.payload == b"timed again":
        break
    if packet.payload != b"timed":
        due = sink.get_time_now().get_real_secs() + 1.5
    if packet.payload == b"first":
        send(b"timed", tx_time=due)
        send(b"bad", tx_time="soon")
        send(b"untimed")
    elif packet.payload == b"untimed":
        send(b"timed again", tx_time=(int(due), due % 1))
print(json.dumps(heard))
"""


def test_a_sweep_starts_at_the_lowest_gain_and_finds_the_link(run):
    radio = [
        "--args",
        f"attenuation=90,frequency_offset=-2000,clock_ppm=50,{PATIENT}",
        "--rx-gain",
        "20",
    ]
    sweep = ["--sweep-to", "25", "--sweep-step", "15", "--packets", "15", "--json"]
    result = run("loopback", *VIRTUAL, *radio, *sweep)
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.returncode == 0, result.stderr
    assert [(row["tx_gain_db"], row["received"]) for row in rows] == [(0, 0), (15, 15), (25, 15)]
    assert rows[0]["snr_db"] is None
    assert rows[1].pop("latency_ms") > 0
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
    options = ["--args", f"glitch_every=10,{PATIENT}", "--packets", "25", "--rx-antenna", "RX2"]
    result = run("loopback", *VIRTUAL, *options, "--modulation", "qpsk", "--rate", "5e5")
    row = result.stdout.splitlines()[-1].split()
    assert (result.returncode, row[1], row[-2:]) == (1, "25", ["2", "2"])
    assert 19 <= int(row[2]) <= 23
    assert "the link failed" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["loopback", "--freq", "915e6"], "UHD found no radio"),
        (["base-station", "--soapy", "driver=none", "--freq", "1e9"], "driver is not installed"),
        (["base-station", "--soapy", "driver=fastpolar,fault=tune", "--freq", "1e9"], "not tune"),
        (["loopback", *VIRTUAL, "--args", "fault=tune"], "did not tune there, and is at 50000000"),
        (["loopback", "--virtual", "--freq", "915"], "the nearest that this radio reaches"),
        (["base-station", "--soapy", "driver=fastpolar", "--freq", "7e9"], "50000000 to 6e+09"),
        (["base-station", *SOAPY, "--rate", "2e7"], "it has 10000 to 10000000"),
        (["base-station", *SOAPY, "--gain", "61", "--retry"], "run from 0 to 60"),
        (["loopback", *VIRTUAL, "--args", "attenuation=much"], "attenuation is 'much'"),
        (["loopback", *VIRTUAL, "--sweep-to", "90"], "run from 0 to 60"),
        (["loopback", *VIRTUAL, "--tx-antenna", "J1"], "this radio has TX/RX"),
        (["loopback", *VIRTUAL, "--args", "echoes=0.5"], "echoes is '0.5'"),
        (["loopback", *VIRTUAL, "--sps", "4.5"], "a transmitter needs a whole number"),
        (["base-station", *SOAPY, "--ppm", "nan"], "ppm is nan"),
    ],
)
def test_a_problem_takes_one_line(run, arguments, message):
    result = run(*arguments)
    (line,) = (result.stdout + result.stderr).splitlines()
    assert result.returncode == 1
    assert message in line


def test_a_usrp_names_its_range_of_rates(run):
    result = run("loopback", *VIRTUAL, "--rate", "2e7")
    assert result.returncode == 1
    assert result.stderr.endswith("it has 10000 to 10000000\n")


def test_an_underflow_in_the_last_burst_is_counted(run):
    radio = ["--args", f"glitch_every=3,{PATIENT}", "--tx-gain", "0", "--rx-gain", "0"]
    result = run("loopback", *VIRTUAL, *radio, "--packets", "3", "--size", "1500", "--json")
    assert json.loads(result.stdout)["underflows"] == 1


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


@pytest.mark.parametrize(
    ("attenuation", "given", "tx_gain", "rx_gain"),
    [(60, [], 0, 0), (100, [], 35, 30), (100, ["--rx-gain", "10"], 35, 10)],
)
def test_the_loopback_finds_the_lowest_gain_that_works(run, attenuation, given, tx_gain, rx_gain):
    radio = ["--args", f"attenuation={attenuation},{PATIENT}", *given]
    result = run("loopback", *VIRTUAL, *radio, "--packets", "10", "--json")
    (row,) = map(json.loads, result.stdout.splitlines())
    assert (result.returncode, row["tx_gain_db"], row["received"]) == (0, tx_gain, 10)
    assert f"RX gain {rx_gain} dB" in result.stderr


def test_a_transmit_gain_that_is_given_is_never_exceeded(run):
    radio = ["--args", "attenuation=120", "--tx-gain", "10", "--sweep-step", "15"]
    result = run("loopback", *VIRTUAL, *radio, "--packets", "2", "--json")
    assert (result.returncode, json.loads(result.stdout)["tx_gain_db"]) == (1, 10)


@pytest.mark.parametrize("source", ["usrp_source", "soapy_source"])
def test_automatic_gain_is_switched_off(run, source):
    script = (
        "from gnuradio.fastpolar.sources.radios import *\n"
        f"print({source}(virtual_radio(agc=1), Tuning(1e9, 1e6, gain=17)).get_gain(0))"
    )
    assert run(command=[sys.executable, "-c", script]).stdout.strip() == "17.0"


def test_the_virtual_radio_tags_its_time_through_soapysdr(run):
    script = (
        "from gnuradio import blocks, gr\n"
        "from gnuradio.fastpolar.sources.radios import *\n"
        "radio = soapy_source(virtual_radio(), Tuning(1e9, 1e6))\n"
        "graph, sink = gr.top_block(), blocks.vector_sink_c()\n"
        "graph.connect(radio, blocks.head(8, 100), sink)\n"
        "graph.run()\n"
        "print(*(tag.key for tag in sink.tags()))"
    )
    assert "rx_time" in run(command=[sys.executable, "-c", script]).stdout


def test_timed_and_untimed_bursts_each_keep_their_own_time(run):
    result = run(command=[sys.executable, "-c", MIXED_TIMES])
    heard = json.loads(result.stdout.splitlines()[-1])
    assert list(heard) == ["first", "timed", "untimed", "timed again"], result.stderr
    assert heard["timed"] == pytest.approx(0, abs=1e-4)
    assert heard["timed again"] == pytest.approx(0, abs=1e-4)


class HackRf:
    """The ranges of SoapyHackRF, behind the methods of GNU Radio's block."""

    def __init__(self):
        self.gains = {}

    @staticmethod
    def span(low, high, step=0):
        return SimpleNamespace(minimum=lambda: low, maximum=lambda: high, step=lambda: step)

    def list_gains(self, channel):
        return ["LNA", "AMP", "VGA"]

    def get_gain_range(self, channel, name=None):
        return self.span(0, *{"LNA": (40, 8), "AMP": (14, 14), "VGA": (62, 2), None: (116,)}[name])

    def has_gain_mode(self, channel):
        return False

    def set_gain(self, channel, name, gain):
        stage = self.get_gain_range(channel, name)
        assert 0 <= gain <= stage.maximum() and gain % stage.step() == 0
        self.gains[name] = gain

    def get_sample_rate_range(self, channel):
        return [self.span(1e6 * i, 1e6 * i) for i in range(1, 21)]


@pytest.mark.parametrize("gain", [None, *range(0, 117, 2)])
def test_a_hackrf_uses_its_amplifier_only_when_it_must(gain):
    radio = HackRf()
    radios._set_soapy_gain(radio, gain)
    assert sum(radio.gains.values()) == (52 if gain is None else gain)
    assert (radio.gains["AMP"] > 0) == ((gain or 0) > 102)


@pytest.mark.parametrize(("gain", "given"), [(None, 20.5), (30, 30), (60, 42)])
def test_an_rtl_sdrs_gain_goes_to_its_tuner(gain, given):
    radio = Mock()
    radio.list_gains.return_value = [*(f"IF{i}" for i in range(1, 7)), "TUNER"]
    spans = {"TUNER": HackRf.span(-1, 42), None: HackRf.span(0, 96)}
    radio.get_gain_range = lambda channel, name=None: spans[name]
    radios._set_soapy_gain(radio, gain)
    radio.set_gain.assert_called_with(0, "TUNER", given)


@pytest.mark.parametrize(
    ("wanted", "most", "rate"), [(1e6, 64, 8e6), (3e5, 64, 9e6), (1e7, 64, 1e7), (1e6, 4, 4e6)]
)
def test_a_hackrf_is_run_fast_enough_not_to_alias(wanted, most, rate):
    assert radios._soapy_rate(HackRf(), wanted, most) == rate


@pytest.mark.parametrize(("wanted", "rate"), [(5e5, 900001), (2.5e5, 2.5e5), (4e6, 3.2e6)])
def test_a_dongle_is_run_at_the_nearest_rate_that_loses_no_band(wanted, rate):
    radio = Mock()
    radio.list_gains.return_value = ["TUNER"]
    spans = [HackRf.span(225001, 3e5), HackRf.span(900001, 3.2e6)]
    radio.get_sample_rate_range.return_value = spans
    assert radios._soapy_rate(radio, wanted, 64) == rate
