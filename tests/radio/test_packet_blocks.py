# SPDX-License-Identifier: GPL-3.0-or-later
"""`packet_tx` and `packet_rx` as blocks in a flowgraph."""

import gc
import os
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fastpolar, gr
from gnuradio.pdu import tagged_stream_to_pdu
from radio_link import CODE, IN, Listener, Player, on_air, pdu, receive, wait_until

from fastpolar.modem.channel import BURST_POWER

SENT = [b"first", bytes(range(200)), b"last"]


@pytest.fixture
def rng():
    return np.random.default_rng(6)


def transmit(sender, messages):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(sender, sink)
    for message in messages:
        sender._post(IN, message)
    graph.start()
    wait_until(lambda: sender.packets() + sender.rejected() + sender.dropped() == len(messages))
    sender._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.wait()
    tags = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
    return np.array(sink.data(), np.complex64), sorted(tags)


def direct_link(code=CODE, **options):
    return Listener(fastpolar.packet_tx(code), fastpolar.packet_rx(code, **options))


def test_bursts_are_tagged_on_their_first_and_last_samples():
    sender = fastpolar.packet_tx(CODE)
    one, two = (sender.burst(each) for each in SENT[:2])
    samples, tags = transmit(sender, [pdu(SENT[0]), pdu(SENT[1], tx_time=(3, 0.5), tx_eob=False)])
    assert np.array_equal(samples, np.concatenate([one, two]))
    assert tags == [
        (0, "packet_len", len(one)),
        (0, "tx_sob", True),
        (len(one) - 1, "tx_eob", True),
        (len(one), "packet_len", len(two)),
        (len(one), "tx_sob", True),
        (len(one), "tx_time", (3, 0.5)),
        (len(samples) - 1, "tx_eob", True),
    ]


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize("sps", [2, 4, 7])
def test_a_burst_fits_the_dac_and_its_band(modulation, sps):
    burst = fastpolar.packet_tx(CODE, modulation, sps).burst(bytes(1500))
    assert np.abs(burst).max() < 0.82
    assert np.mean(np.abs(burst) ** 2) == pytest.approx(BURST_POWER, rel=0.01)
    power = np.abs(np.fft.fft(burst)) ** 2
    assert power[np.abs(np.fft.fftfreq(len(burst), 1 / sps)) > 0.7].sum() < 3e-5 * power.sum()
    assert power.max() < 1e-3 * power.sum()


def test_tags_on_a_burst_reach_its_packet():
    graph = direct_link()
    graph.start()
    for number, payload in enumerate(SENT):
        graph.chain[0]._post(IN, pdu(payload, number=number) if number != 1 else pdu(payload))
    graph.await_packets(3)
    graph.end()
    assert [each.get("number") for each in graph.metadata] == [0, None, 2]
    assert "tx_sob" not in graph.metadata[0]


def test_the_time_follows_a_radios_tags_across_an_overflow():
    burst = np.pad(fastpolar.packet_tx(CODE).burst(b"tick"), (500, 0))

    def time_tag(offset, seconds):
        return offset, "rx_time", pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(0.25))

    tags = [
        time_tag(0, 100),
        (0, "rx_rate", pmt.from_double(1e4)),
        time_tag(len(burst), 200),
        (len(burst) + 1, "rx_time", pmt.intern("nonsense")),
        (len(burst) + 1, "rx_rate", pmt.from_long(-1)),
    ]
    times = [each["time"] for each in receive(np.tile(burst, 2), tags=tags).metadata]
    assert times == pytest.approx([100.3, 200.3], abs=2e-4)


def test_a_burst_far_larger_than_a_buffer_does_not_stall(rng):
    graph, payload = direct_link(fastpolar.PolarCode(2**17, 2**16)), rng.bytes(1500)
    graph.start()
    graph.chain[0]._post(IN, pdu(payload))
    graph.await_packets(1)
    graph.end()
    assert graph.payloads == [payload]


def test_bad_messages_are_logged_and_counted_and_the_next_is_sent(capfd):
    bad = [
        pdu(b""),
        pdu(bytes(1501)),
        pmt.cons(pmt.PMT_NIL, pmt.make_f32vector(8, 0)),
        pmt.intern("hello"),
        pmt.cons(pmt.from_long(1), pmt.make_u8vector(8, 0)),
    ]
    sender = fastpolar.packet_tx(CODE)
    samples, _ = transmit(sender, [*bad, pdu(b"!")])
    assert (sender.rejected(), receive(samples).payloads) == (len(bad), [b"!"])
    assert "has 1501 bytes; it must have from 1 to 1500" in "".join(capfd.readouterr())


def pmt_of(value):
    return value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)


def timed_pdu(time):
    metadata = pmt.dict_add(pmt.make_dict(), pmt.intern("tx_time"), pmt_of(time))
    return pmt.cons(metadata, pmt.make_u8vector(1, 0))


def test_any_spelling_of_a_time_becomes_the_one_that_uhd_reads():
    whole, fraction = pmt.from_uint64(1_700_000_000), pmt.from_double(0.25)
    spellings = [
        pmt.make_tuple(whole, fraction),
        pmt.cons(whole, fraction),
        pmt.list2(whole, fraction),
        [1_700_000_000, 0.25],
        (1_699_999_999.0, 1.25),
        np.array([1.7e9, 0.25]),
        1_700_000_000.25,
    ]
    _, tags = transmit(
        fastpolar.packet_tx(CODE), [timed_pdu(each) for each in [*spellings, 7, None]]
    )
    times = [value for _, key, value in tags if key == "tx_time"]
    assert times == [(1_700_000_000, 0.25)] * len(spellings) + [(7, 0.0)]
    assert all(type(time[0]) is int for time in times)


def test_a_pdu_with_a_senseless_time_is_rejected(capfd):
    bad = ["soon", -1.0, float("nan"), 1e30, True, 1j, (1,), (1, 2, 3), (1, "half"), {"s": 1}]
    sender = fastpolar.packet_tx(CODE)
    samples, _ = transmit(sender, [*map(timed_pdu, bad), pdu(b"!")])
    assert (sender.rejected(), receive(samples).payloads) == (len(bad), [b"!"])
    assert "its tx_time is soon" in "".join(capfd.readouterr())


@pytest.mark.parametrize("pad_to", [1, 4096, 5340, 131072])
def test_padding_is_silence_within_the_burst(pad_to):
    plain = fastpolar.packet_tx(CODE).burst(b"pad")
    sender = fastpolar.packet_tx(CODE, pad_to=pad_to)
    samples, tags = transmit(sender, [pdu(b"pad")])
    size = len(plain) + -len(plain) % pad_to
    assert np.array_equal(samples, np.pad(plain, (0, size - len(plain))))
    assert np.array_equal(samples, sender.burst(b"pad"))
    assert tags == [(0, "packet_len", size), (0, "tx_sob", True), (size - 1, "tx_eob", True)]


@pytest.mark.parametrize("options", [{}, {"sps": 16}, {"pad_to": 1 << 18}])
def test_a_tagged_stream_block_gets_the_longest_burst_whole(options):
    sender, store = fastpolar.packet_tx(CODE, **options), blocks.message_debug()
    graph, to_pdu = gr.top_block(), tagged_stream_to_pdu(gr.types.complex_t, "packet_len")
    graph.connect(sender, to_pdu)
    graph.msg_connect(to_pdu, "pdus", store, "store")
    graph.start()
    sizes = [61, 1500, 1, 1500, 1500]
    for size in sizes:
        sender._post(IN, pdu(bytes(size)))
    wait_until(lambda: store.num_messages() == len(sizes))
    graph.stop()
    graph.wait()
    lengths = [pmt.length(pmt.cdr(store.get_message(i))) for i in range(len(sizes))]
    assert lengths == [len(sender.burst(bytes(size))) for size in sizes]


def test_a_burst_takes_any_row_of_bytes():
    sender = fastpolar.packet_tx(CODE)
    for payload in (
        [1, 255],
        (1, 255),
        np.array([1, 255]),
        np.uint8([1, 255]),
        memoryview(b"\1\xff"),
    ):
        assert np.array_equal(sender.burst(payload), sender.burst(b"\1\xff"))
    for payload, message in [("hi", "encode it"), (5, "type int"), ([256], "256"), ([0.5], "0.5")]:
        with pytest.raises(ValueError, match=message):
            sender.burst(payload)


@pytest.mark.parametrize("code", [CODE, fastpolar.PolarCode(200, 100, None)])
def test_swapped_i_and_q_cost_no_packet_and_are_named_once(rng, capfd, code):
    sent = [rng.bytes(size) for size in (1, 60, 200) * 10]
    samples = np.concatenate(on_air(sent, rng, 7, code, "qpsk"))
    plain = receive(samples, code, "qpsk")
    assert "swapped" not in "".join(capfd.readouterr())
    swapped = receive(np.complex64(1j) * samples.conj(), code, "qpsk")
    assert swapped.payloads == plain.payloads == sent
    offsets = [[each["frequency_offset"] for each in graph.metadata] for graph in (plain, swapped)]
    assert offsets[1] == pytest.approx(offsets[0], abs=1e-5)
    assert "".join(capfd.readouterr()).count("I and Q are swapped") == 1


class Stalled(gr.sync_block):
    def __init__(self):
        super().__init__("stalled", [np.complex64], None)

    def work(self, inputs, outputs):
        time.sleep(0.01)
        return 0


def test_a_transmitter_that_cannot_keep_up_drops_the_oldest_and_counts_them():
    sender = fastpolar.packet_tx(CODE, max_queue_bytes=2000)
    graph, stalled = gr.top_block(), Stalled()
    graph.connect(sender, stalled)
    graph.start()
    for _ in range(75):  # The output buffer takes 22.
        sender._post(IN, pdu(bytes(100)))
        wait_until(lambda: sender.empty_p(IN))
    wait_until(lambda: sender.dropped() >= 40)
    graph.stop()
    graph.wait()

    sender = fastpolar.packet_tx(CODE, max_queue_bytes=2000)
    samples, _ = transmit(sender, [pdu(bytes([i]) * 100) for i in range(50)])
    kept = [payload[0] for payload in receive(samples).payloads]
    assert kept == list(range(sender.dropped(), 50))
    assert 0 < len(kept) < 10


@pytest.mark.parametrize("cut", [0, 16])
def test_the_last_packet_comes_out_though_no_more_samples_come(rng, cut):
    samples = np.concatenate(on_air(SENT, rng))
    graph = Listener(Player(samples[: len(samples) - cut], ends=False), fastpolar.packet_rx(CODE))
    graph.start()
    graph.await_packets(3)
    graph.end()
    assert graph.payloads == SENT


@pytest.mark.parametrize("step", [7, 1000])
def test_the_size_of_the_schedulers_steps_changes_nothing(rng, step):
    samples = np.concatenate(on_air(SENT, rng, 3.3))
    whole, stepped = receive(samples), receive(samples, step=step)
    assert stepped.payloads == SENT
    for one, other in zip(stepped.metadata, whole.metadata, strict=True):
        assert one.pop("snr_db") == pytest.approx(other.pop("snr_db"), abs=0.002)
        assert one == pytest.approx(other, abs=1e-8)


def filled(value):
    return lambda tail: np.full_like(tail, value)


DAMAGES = {
    "overflow": lambda tail: tail[1001:],
    "cut short": lambda tail: tail[:0],
    "NaN": filled(np.nan),
    "infinity": filled(complex(np.inf, -np.inf)),
    "huge": filled(3e38),
    "large": lambda tail: tail * 1e14,
    "zeros": filled(0),
    "gain up": lambda tail: tail * 1e3,
    "gain down": lambda tail: tail * 1e-3,
}


@pytest.mark.parametrize("place", [400, 1000, 5000])
@pytest.mark.parametrize("damage", DAMAGES)
def test_the_packet_after_a_damaged_one_is_received(rng, damage, place):
    long = rng.bytes(1500)
    victim, following = on_air([long, b"next"], rng, 4)
    samples = np.concatenate([victim[:place], DAMAGES[damage](victim[place:]), following])
    assert receive(samples).payloads in ([b"next"], [long, b"next"])


def test_a_few_nan_samples_do_not_even_cost_their_packet(rng):
    samples = np.concatenate(on_air(SENT, rng))
    samples[::97] = np.nan
    assert receive(samples).payloads == SENT


@pytest.mark.parametrize("frequency", [0, 0.005])
def test_a_dc_offset_50_db_above_the_signal_costs_nothing(rng, frequency):
    sent = [rng.bytes(100) for _ in range(10)]
    bursts = on_air(
        sent, rng, 3.3, impair=lambda x: x * np.exp(2j * np.pi * frequency * np.arange(len(x)))
    )
    samples = np.concatenate([burst / np.std(burst) for burst in bursts])
    # The signal is a fifth of the power of each sample, and the offset steps in at the start.
    assert receive(np.pad(samples, (200, 0)) + (100 - 100j)).payloads == sent


def test_stopping_and_locking_lose_nothing():
    graph = direct_link()
    sent = [bytes([i]) * 9 for i in range(6)]
    for number, payload in enumerate(sent):
        if number % 2 == 0:
            graph.start()
        else:
            graph.lock()
            graph.unlock()
        graph.chain[0]._post(IN, pdu(payload))
        graph.await_packets(number + 1)
        if number % 2 == 1:
            graph.end()
    assert graph.payloads == sent


def test_receivers_in_one_process_share_nothing(rng):
    graphs = []
    for number in range(8):
        code, modulation = fastpolar.PolarCode(256, 100 + number), ("bpsk", "qpsk")[number % 2]
        sent = [rng.bytes(40) for _ in range(10)]
        samples = np.concatenate(on_air(sent, rng, 8, code, modulation))
        graphs.append((Listener(Player(samples), fastpolar.packet_rx(code, modulation)), sent))
    for graph, _ in graphs:
        graph.start()
    for graph, sent in graphs:
        graph.wait()
        assert graph.payloads == sent


def resident_bytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def test_memory_stays_flat_over_many_packets():
    code = fastpolar.PolarCode(128, 96)
    sender, receiver = fastpolar.packet_tx(code, "qpsk", 2), fastpolar.packet_rx(code, "qpsk", 2)
    graph, message, sizes = gr.top_block(), pdu(bytes(8), label="kept as a tag"), []
    graph.connect(sender, receiver)
    graph.start()
    for total in range(1000, 11000, 1000):
        for _ in range(1000):
            sender._post(IN, message)
        wait_until(lambda total=total: receiver.packets() == total)
        sizes.append(resident_bytes())
    graph.stop()
    graph.wait()
    assert sizes[-1] - sizes[2] < 256 << 10


def test_blocks_that_are_dropped_free_their_memory():
    def cycle(count):
        for _ in range(count):
            fastpolar.packet_tx(CODE).burst(b"x")
            fastpolar.packet_rx(CODE, list_size=32)
        return resident_bytes()

    before = cycle(20)
    assert cycle(200) - before < 2 << 20


def test_the_decoders_options_reach_the_receiver(rng):
    samples = np.concatenate(on_air(SENT, rng))
    options = {"adaptive": False, "precision": "float32", "isa": "generic", "threads": 2}
    graph = receive(samples, list_size=4, positive=0, nodes="spc4", unroll=False, **options)
    assert graph.payloads == SENT
    assert {each["list_size"] for each in graph.metadata} == {4}


@pytest.mark.parametrize(
    ("code", "modulation", "hint"),
    [
        (CODE, "qpsk", "is in bpsk; this receiver is set to qpsk"),
        (fastpolar.PolarCode(1024, 500), "bpsk", "do both ends have the same code?"),
    ],
)
def test_a_mismatch_between_the_ends_is_named_once(rng, capfd, code, modulation, hint):
    graph = receive(np.concatenate(on_air(SENT * 4, rng, 20)), code, modulation)
    assert (graph.payloads, graph.receiver.failures()) == ([], 12)
    assert "".join(capfd.readouterr()).count(hint) == 1


@pytest.mark.parametrize("block", [fastpolar.packet_tx, fastpolar.packet_rx])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((None,), "code is None"),
        ((CODE, "8psk"), "modulation is '8psk'"),
        ((CODE, "bpsk", 1), "sps is 1"),
        ((CODE, "bpsk", 1.5), "sps is 1.5"),
        ((CODE, "bpsk", 5000), "sps is 5000"),
    ],
)
def test_a_bad_argument_is_named(block, arguments, message):
    with pytest.raises(ValueError, match=message):
        block(*arguments)


def test_only_the_receiver_takes_a_fraction_of_a_sample():
    fastpolar.packet_rx(CODE, "bpsk", 2.5)
    with pytest.raises(ValueError, match=r"sps is 2\.5"):
        fastpolar.packet_tx(CODE, "bpsk", 2.5)


@pytest.mark.parametrize("options", [{"list_size": 3}, {"sample_rate": 0}, {"sample_rate": "1M"}])
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} is"):
        fastpolar.packet_rx(CODE, **options)
