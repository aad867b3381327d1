# SPDX-License-Identifier: GPL-3.0-or-later
import json
import signal
import subprocess
import threading
import time

import numpy as np
import pmt
import pytest
import zmq
from gnuradio import blocks, fastpolar, gr, zeromq
from gnuradio.fastpolar.apps import base_station, inbox
from gnuradio.fastpolar.apps.base_station import BaseStation
from gnuradio.fastpolar.apps.nodes import ADDRESS, Node
from radio_link import CODE, COMMAND, free_port, wait_until

from fastpolar.cli.record_outlets import json_lines, zmq_address
from fastpolar.cli.station_sources import Source

STATION = [*COMMAND, "base-station"]


def records_in(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.mark.parametrize(
    ("sequences", "lost", "restarts"),
    [
        ([5, 6, 9], 2, 0),
        ([65534, 65535, 1], 1, 0),
        ([7, 7, 8], 0, 0),
        ([900, 0, 2], 1, 1),
        ([40000, 0], 0, 1),
    ],
)
def test_losses_are_counted_by_sequence_number(sequences, lost, restarts):
    node = Node(1, sequences[0])
    assert sum(node.hear(sequence, 10, 0) for sequence in sequences) == lost
    assert (node.packets, node.lost, node.restarts) == (len(sequences), lost, restarts)


def test_the_simulated_nodes_lie_at_different_ranges():
    network = fastpolar.simulated_network(CODE, sensors=4, throttle=False)
    station, stop, snrs = BaseStation(network, CODE), threading.Event(), {}
    for packet in station.packets(stop):
        node, sequence = ADDRESS.unpack_from(packet.payload)
        snrs.setdefault(node, []).append(packet.number("snr_db"))
        if sequence >= 15:
            stop.set()
    assert [np.mean(snrs[node]) for node in (1, 2, 3, 4)] == pytest.approx(network.snrs_db, abs=0.7)
    assert network.snrs_db[0] - network.snrs_db[-1] > 20


def test_what_is_still_queued_at_a_stop_comes_out():
    code = fastpolar.PolarCode(64, 48)
    source = blocks.vector_source_c(fastpolar.packet_tx(code, sps=2).burst(b"x"), True)
    station, stop = BaseStation(source, code, sps=2), threading.Event()
    keep = station.inbox._keep

    def keep_slowly(message):
        keep(message)
        if not stop.is_set():
            wait_until(lambda: station.receiver.packets() > 500)
            stop.set()

    station.inbox._keep = keep_slowly
    assert len(list(station.packets(stop))) == station.receiver.packets() > 500


def test_a_recording_becomes_json_lines_and_a_table(tmp_path):
    sender = fastpolar.packet_tx(CODE, "qpsk", 2)
    sent = [ADDRESS.pack(258, 1) + b"\xab", b"?", ADDRESS.pack(258, 4)]
    np.concatenate([sender.burst(each) for each in sent]).tofile(tmp_path / "a.cf32")
    options = ["--recording", tmp_path / "a.cf32", "--modulation", "qpsk", "--sps", "2"]
    run = subprocess.run([*STATION, *options], capture_output=True, text=True, check=True)
    first, *others = records_in(run.stdout)
    assert first.pop("snr_db") > 30
    assert first.pop("received").endswith("+00:00")
    assert first == {
        "format": 1,
        "time": 0,
        "node": 258,
        "sequence": 1,
        "lost": 0,
        "frequency_offset": pytest.approx(0, abs=1e-5),
        "list_size": 1,
        "payload": "01020001ab",
    }
    assert [(each["node"], each["lost"]) for each in others] == [(None, None), (258, 2)]
    assert "258 2 2 50.0%" in " ".join(run.stderr.split())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_loses_nothing_in_the_file_or_on_zeromq(tmp_path, number):
    port = free_port()
    output, published = tmp_path / "packets.jsonl", []
    command = [*STATION, "--output", output, "--zmq", str(port)]
    with zmq.Context() as context, context.socket(zmq.SUB) as subscriber:
        subscriber.subscribe("")
        subscriber.connect(f"tcp://127.0.0.1:{port}")
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as station:
            try:
                wait_until(lambda: subscriber.poll(0))
            finally:
                station.send_signal(number)
            table = station.communicate()[1]
        while subscriber.poll(200):
            published.append(subscriber.recv_json())
    written = records_in(output.read_text())
    assert station.returncode == 0
    assert f" {len(written)} packets from" in table
    assert published == written[-len(published) :]


def test_gnu_radios_own_block_reads_the_pdus(tmp_path):
    address, output = f"tcp://127.0.0.1:{free_port()}", tmp_path / "packets.jsonl"
    graph, store = gr.top_block(), blocks.message_debug()
    graph.msg_connect(zeromq.sub_msg_source(address), "out", store, "store")
    graph.start()
    with subprocess.Popen([*STATION, "--output", output, "--zmq-pmt", address]) as station:
        try:
            wait_until(store.num_messages)
        finally:
            station.terminate()
    graph.stop()
    graph.wait()
    metadata, payload = pmt.to_python(store.get_message(0))
    assert {**metadata, "payload": payload.tobytes().hex()} in records_in(output.read_text())


def test_a_reader_that_stalls_holds_up_the_source_and_loses_nothing():
    code, count = fastpolar.PolarCode(64, 48), 3 * base_station.MOST_WAITING
    burst = fastpolar.packet_tx(code, sps=2).burst(b"x")
    source = blocks.vector_source_c(np.tile(burst, count))
    station = BaseStation(source, code, sps=2)
    packets = station.packets()
    next(packets)
    wait_until(lambda: station.receiver.packets() > base_station.MOST_WAITING)
    time.sleep(1)
    assert station.receiver.packets() < base_station.MOST_WAITING + 100
    assert 1 + sum(1 for _ in packets) == count


def test_an_inbox_that_nobody_reads_keeps_the_newest():
    box = inbox.Inbox()
    for number in range(inbox.MOST_LETTERS + 5):
        box._keep(number)
    assert [letter.message for letter in box.take()] == list(range(5, inbox.MOST_LETTERS + 5))
    assert box.dropped == 5


def test_a_bare_port_is_on_loopback():
    assert zmq_address("5555") == "tcp://127.0.0.1:5555"
    assert zmq_address("ipc:///run/x") == "ipc:///run/x"


def test_the_output_keeps_what_it_held(tmp_path):
    path = tmp_path / "out"
    path.write_text('{"a": 1}\n{"cut')
    with json_lines(path) as write:
        write("{}")
    assert path.read_text() == '{"a": 1}\n{"cut\n{}\n'
    path.write_bytes(b"\1\2 samples")
    with pytest.raises(ValueError, match="is not JSON Lines"), json_lines(path):
        pass


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"uhd": ""}, "needs --freq"),
        ({"uhd": "", "soapy": "", "freq": 1e9}, "only one of"),
        ({"freq": 1e9}, "need --uhd or --soapy"),
        ({"sample_format": "cu8"}, "needs --recording"),
        ({"retry": True}, "--retry needs"),
    ],
)
def test_options_that_do_not_go_together_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        Source(**options)
