# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar generate --node`, down to a base station's record of an emulated node."""

import ctypes
import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from gmsk_air import SPS, amplitude_for, at_offset, gmsk_mod, white_noise
from hypothesis import given, strategies
from radio_link import COMMAND

from fastpolar import gmsk
from fastpolar.gmsk.node import CHIPS, Node, is_sketch_folder

STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror", "-Os"]
CORTEX_M0 = ["-mcpu=cortex-m0", "-mthumb", "-mfloat-abi=soft", "-ffreestanding", "-fno-pic"]
HEAD = gmsk.PREAMBLE + gmsk.SYNC_WORD
LENGTHS = range(1, gmsk.MAX_PAYLOAD + 1)

# Prints the sync word and the body for each length, as `payload_of` fills it.
FIRMWARE = r"""
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include "fastpolar_node.h"

static void put(char c) {
    while (!(UCSR0A & _BV(UDRE0))) {}
    UDR0 = c;
}

static void put_bytes(const uint8_t* bytes, size_t count) {
    for (size_t i = 0; i < count; ++i) {
        put('<');
        put("0123456789abcdef"[bytes[i] >> 4]);
        put("0123456789abcdef"[bytes[i] & 15]);
        if (i % 32 == 31) put('\n');
    }
}

int main(void) {
    static uint8_t payload[FASTPOLAR_MAX_PAYLOAD], body[255], sync[] = FASTPOLAR_SYNC_WORD;
    UCSR0B = _BV(TXEN0);
    for (size_t length = 1; length <= FASTPOLAR_MAX_PAYLOAD; ++length) {
        payload[1] = 7;
        payload[3] = length;
        for (size_t i = 4; i < length; ++i) payload[i] = length * i;
        put_bytes(sync, sizeof sync);
        put_bytes(body, fastpolar_encode(payload, length, body, sizeof body));
        put('|');
        put('\n');
    }
    cli();
    sleep_mode();
}
"""

# Turns the payload on its standard input into a body, with nothing but Linux's system calls.
ARM_FILTER = r"""
#include "fastpolar_node.h"

static size_t call(int number, int first, uint8_t* bytes, size_t count) {
    register int r0 __asm__("r0") = first, r7 __asm__("r7") = number;
    register uint8_t* r1 __asm__("r1") = bytes;
    register size_t r2 __asm__("r2") = count;
    __asm__ volatile("svc 0" : "+r"(r0) : "r"(r1), "r"(r2), "r"(r7) : "memory");
    return r0;
}

void _start(void) {
    enum { EXIT = 1, READ = 3, WRITE = 4 };
    uint8_t payload[FASTPOLAR_MAX_PAYLOAD], body[255];
    const size_t length = call(READ, 0, payload, sizeof payload);
    call(WRITE, 1, body, fastpolar_encode(payload, length, body, sizeof body));
    call(EXIT, 0, 0, 0);
}
"""


def payload_of(length):
    """From node 7, with its length as the sequence number."""
    return bytes([0, 7, 0, length, *(length * i % 256 for i in range(4, length))][:length])


def tool(*names):
    found = next(filter(shutil.which, names), None)
    return found or pytest.skip(f"{names[0]} is not installed")


def generate(*arguments):
    return subprocess.run([*COMMAND, "generate", *arguments], capture_output=True, text=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("node") / "my node"
    generate("--node", path).check_returncode()
    return path


@pytest.fixture(scope="module")
def encode(folder):
    library = folder.parent / "node.so"
    source = folder / "fastpolar_node.c"
    subprocess.run(["cc", *STRICT, "-shared", "-fPIC", source, "-o", library], check=True)
    function = ctypes.CDLL(str(library)).fastpolar_encode
    function.argtypes = [ctypes.c_char_p, ctypes.c_size_t] * 2
    function.restype = ctypes.c_size_t

    def call(payload, room):
        body = ctypes.create_string_buffer(b"\xee" * 300, 300)
        length = function(payload, len(payload), body, room)
        assert set(body.raw[length:]) == {0xEE}
        return body.raw[:length]

    return call


@pytest.fixture(scope="module")
def bursts_from_an_avr(folder):
    """An ATmega328P's int has 16 bits."""
    compiler = [tool("avr-gcc"), "-mmcu=atmega328p", f"-I{folder}"]
    main, node, program = (folder.parent / name for name in ("main.c", "node.o", "node.elf"))
    main.write_text(FIRMWARE)
    subprocess.run([*compiler, *STRICT, "-c", folder / "fastpolar_node.c", "-o", node], check=True)
    subprocess.run([*compiler, "-std=gnu99", "-Os", main, node, "-o", program], check=True)
    emulator = [tool("simavr"), "-m", "atmega328p", "-f", "16000000", program]
    text = subprocess.check_output(emulator, stderr=subprocess.STDOUT, text=True, timeout=200)
    rows = (re.findall("<(..)", row) for row in text.split("|")[:-1])
    return [gmsk.PREAMBLE + bytes.fromhex("".join(row)) for row in rows]


@given(strategies.binary(min_size=1, max_size=gmsk.MAX_PAYLOAD))
def test_the_c_code_writes_the_body_and_nothing_else(encode, payload):
    body = gmsk.air_bytes(payload).removeprefix(HEAD)
    assert encode(payload, len(body)) == body
    assert encode(payload, len(body) - 1) == b""


def test_the_c_code_refuses_a_bad_length(encode):
    assert encode(b"", 300) == encode(bytes(113), 300) == encode(bytes(256 + 20), 300) == b""


def test_an_avr_gives_the_bytes_of_air_bytes(bursts_from_an_avr):
    assert bursts_from_an_avr == [gmsk.air_bytes(payload_of(length)) for length in LENGTHS]


def test_an_avrs_readings_reach_the_base_stations_records(bursts_from_an_avr, tmp_path):
    rng, lengths, stream = np.random.default_rng(0), range(17, 24), []
    for length in lengths:
        burst = at_offset(gmsk_mod(bursts_from_an_avr[length - 1], rng), 0.29)
        stream.append(np.pad(burst * amplitude_for(5.5, burst, length), (200 * SPS, 0)))
    samples = np.concatenate(stream)
    (samples + white_noise(rng, len(samples))).astype(np.complex64).tofile(tmp_path / "air.cf32")
    flags = ["--modulation", "gmsk", "--bit-rate", "15625", "--rate", "250e3"]
    station = [*COMMAND, "base-station", "--recording", tmp_path / "air.cf32", *flags]
    records = [json.loads(line) for line in subprocess.check_output(station).splitlines()]
    assert [(each["node"], each["sequence"], each["payload"]) for each in records] == [
        (7, length, payload_of(length).hex()) for length in lengths
    ]
    assert [each["frequency_offset"] for each in records] == pytest.approx([72500] * 7, abs=20)


def test_the_build_for_a_cortex_m0_gives_the_bytes_of_air_bytes(folder, tmp_path):
    compiler = [tool("arm-none-eabi-gcc", "arm-linux-gnueabihf-gcc"), *CORTEX_M0, f"-I{folder}"]
    main, program = tmp_path / "main.c", tmp_path / "filter"
    main.write_text(ARM_FILTER)
    sources = [main, folder / "fastpolar_node.c"]
    subprocess.run([*compiler, "-Os", "-nostdlib", "-static", *sources, "-o", program], check=True)
    for payload in map(payload_of, LENGTHS):
        body = subprocess.check_output([tool("qemu-arm"), program], input=payload, timeout=60)
        assert HEAD + body == gmsk.air_bytes(payload)


def test_it_fits_a_cortex_m0_and_needs_no_library(folder, tmp_path):
    compiler = tool("arm-none-eabi-gcc", "arm-linux-gnueabihf-gcc")
    source = folder / "fastpolar_node.c"
    subprocess.run(
        [compiler, *CORTEX_M0, *STRICT, "-fstack-usage", "-c", source], cwd=tmp_path, check=True
    )

    def binutil(name, *flags):
        command = [compiler.replace("gcc", name), *flags, tmp_path / "fastpolar_node.o"]
        return subprocess.check_output(command, text=True)

    code, data, zeroed = map(int, binutil("size").splitlines()[1].split()[:3])
    frames = (tmp_path / "fastpolar_node.su").read_text().splitlines()
    stack = sum(int(line.split("\t")[1]) for line in frames)
    assert code <= 2048
    assert data + zeroed + stack + 20 + 64 <= 256
    assert binutil("nm", "-u") == ""


# The data sheets' formulas, from the registers to the bit rate and the deviation.
FORMULAS = {
    "sx1262": lambda br, fdev: (32 * 32e6 / br, fdev * 32e6 / 2**25),
    "sx1276": lambda bitrate, fdev: (32e6 / bitrate, fdev * 32e6 / 2**19),
    "rfm69": lambda bitrate, fdev: (32e6 / bitrate, fdev * 32e6 / 2**19),
    "cc1101": lambda e, m, deviatn: (
        (256 + m) * 2**e * 26e6 / 2**28,
        (8 + (deviatn & 7)) * 2 ** (deviatn >> 4) * 26e6 / 2**17,
    ),
}


@pytest.mark.parametrize(
    ("chip", "bit_rate"),
    [*((chip, None) for chip in CHIPS), ("sx1262", 10e3), ("rfm69", 3906.25), ("cc1101", 38085.9)],
)
def test_the_settings_have_an_index_of_a_half(tmp_path, chip, bit_rate):
    Node(chip, 433.92e6, bit_rate).write(tmp_path)
    settings = (tmp_path / "SETTINGS.md").read_text()
    rate, deviation = FORMULAS[chip](*map(int, re.findall(r"\| (\d+) \(0x", settings)))
    assert 2 * deviation / rate == pytest.approx(0.5, abs=1e-4)
    assert rate == pytest.approx(bit_rate or 15625, rel=1e-4 if bit_rate else 0.02)
    sketch = (tmp_path / f"{tmp_path.name}.ino").read_text()
    asked = [1e3 * float(each) for each in re.findall(r"_K\w+ = ([\d.]+);", sketch)]
    assert asked == pytest.approx([rate, deviation], rel=3e-4)
    assert f"--freq 433.92e6 --modulation gmsk --bit-rate {rate:.7g}" in sketch


def test_a_node_for_the_american_band_starts_at_a_low_power():
    with pytest.warns(UserWarning, match="SX1276 cannot go below 2 dBm"):
        assert [Node(chip, 915e6).power for chip in ("sx1262", "RFM95", "cc1101")] == [-2, 2, -10]
    assert Node("sx1262", 868.3e6).power == 10


def test_a_name_that_arduino_refuses_is_pointed_out(tmp_path):
    assert "will not accept" in generate("--node", tmp_path / "my node").stdout
    assert "will not accept" not in generate("--node", tmp_path / "my code" / "_node-1.2").stdout
    assert not any(is_sketch_folder(tmp_path / name) for name in ("nœud", "-a", "a.", "a" * 64))


def test_an_edited_sketch_is_kept(tmp_path):
    sketch = tmp_path / "node" / "node.ino"
    for text in "mine", "mine again":
        generate("--node", sketch.parent)
        sketch.write_text(text)
    assert "node.ino.old2" in generate("--node", sketch.parent, "--chip", "CC1101").stdout
    assert [path.read_text() for path in sorted(sketch.parent.glob("*.ino.old*"))] == [
        "mine",
        "mine again",
    ]
    assert "CC1101 radio" in sketch.read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--chip", "nrf24"], "'sx1262', 'sx1276'"),
        (["--chip", "rfm69", "--bit-rate", "9600"], "7812.5"),
        (["--bit-rate", "nan"], "from 3906.25"),
        (["--freq", "868.3"], "150 to 960 MHz"),
        (["--chip", "cc1101", "--power", "3"], "0, 5, 7 or 10 dBm"),
        (["--interval", "nan"], "from 0.001"),
        (["--n", "64", "--k", "8"], "a code of its own"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(tmp_path, arguments, cause):
    result = generate("--node", tmp_path / "node", *arguments)
    assert result.returncode != 0
    assert cause in " ".join(result.stderr.split())
    assert list(tmp_path.iterdir()) == []
