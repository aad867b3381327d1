# SPDX-License-Identifier: GPL-3.0-or-later
"""Other people's decoders, run on a code of the same size."""

import importlib.util
import subprocess
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..codes.polar_code import PolarCode
from ..encoder import Encoder
from ..simulation import Channel
from .cases import Case
from .contenders import Contender, Round, frames_for, payloads
from .timing import Timing

AFF3CT = "AFF3CT"
"""The name of AFF3CT at its fastest, with which the names of all its settings begin."""
AFF3CT_NODES = "{R0,R0L,R1,REP,REPL,SPC_4}"
AFF3CT_LONG_NODES = "{R0,R0L,R1,REP,REPL,SPC}"
"""Parity nodes of any length are faster in a list, and cost AFF3CT a few frames."""
AFF3CT_PRECISIONS = {32: "float", 16: "16-bit", 8: "8-bit"}
INTER_FRAME = f"{AFF3CT}, inter-frame"
INTER_FRAMES = 64
"""A whole number of registers of 8-bit lanes, at any width."""


def _aff3ct_options(case: Case, bits: int) -> dict[str, object]:
    code, list_size = case.code, case.list_size or 1
    frames = frames_for(code.n) // (1 if case.is_adaptive else max(1, list_size // 4))
    options: dict[str, object] = {
        "-C": "POLAR",
        "-p": bits,
        "-K": code.k + (code.crc.width if code.crc else 0),
        "-N": code.n,
        "-m": case.ebn0_db,
        "-M": case.ebn0_db,
        "-t": 1,
        "-e": 1000000,
        "-n": max(frames, 32),
        "--dec-type": "SC" if list_size == 1 else "ASCL" if case.is_adaptive else "SCL",
        "--dec-simd": "INTRA",
    }
    if list_size > 1:
        options |= {"-L": list_size, "--dec-polar-nodes": AFF3CT_NODES}
    if code.crc:
        options |= {"--crc-type": hex(code.crc.poly), "--crc-size": code.crc.width}
        options["--crc-implem"] = "FAST"
    return options


def read_aff3ct_report(report: str, module: str) -> Round:
    """Takes the frame counts, and a module's mean time, from the output of --sim-stats."""
    rows = [
        [cell.strip() for cell in line.lstrip("#").replace("||", "|").split("|")]
        for line in report.splitlines()
    ]
    counts = [row for row in rows if len(row) == 9 and row[2].isdecimal()]
    times = [row for row in rows if len(row) == 12 and row[0] == module and row[2] == "*"]
    if not counts or not times:
        raise ValueError(f"AFF3CT printed no statistics for its {module}; version 3 is needed")
    errors = int(counts[-1][4]) if module == "Decoder" else None
    return Round(np.array([float(times[0][9]) / 1e6]), int(counts[-1][2]), errors)


def _inter_frame_options(case: Case) -> dict[str, object]:
    """A frame in each lane. It checks no CRC, so the CRC's bits count as payload."""
    options = {k: v for k, v in _aff3ct_options(case, 8).items() if not k.startswith("--crc")}
    return options | {"--dec-simd": "INTER", "-F": INTER_FRAMES, "-n": 8 * frames_for(case.code.n)}


def _aff3ct(name: str, binary: Path, case: Case, given: dict[str, object]) -> Contender:
    def run(seed: int) -> Round:
        options = {**given, "--sim-seed": seed}
        words = [str(word) for pair in options.items() for word in pair]
        command = [str(binary.absolute()), *words, "--sim-stats"]
        done = subprocess.run(command, capture_output=True, errors="replace", check=False)
        if done.returncode != 0:
            cause = done.stderr.strip().partition("\n")[0] or f"exit status {done.returncode}"
            raise ValueError(f"{binary} failed on {case.name}: {cause}")
        turn = read_aff3ct_report(done.stdout, "Decoder" if case.list_size else "Encoder")
        # Its time is that of a call.
        return replace(turn, seconds=turn.seconds / INTER_FRAMES) if "-F" in given else turn

    return Contender(name, run)


def aff3ct_contenders(case: Case, binary: Path) -> Iterator[Contender]:
    """Each setting that may be its fastest. Which one is depends on the case and on the CPU."""
    for bits, precision in AFF3CT_PRECISIONS.items():
        name, options = f"{AFF3CT}, {precision}", _aff3ct_options(case, bits)
        yield _aff3ct(name, binary, case, options)
        if "--dec-polar-nodes" in options:
            long_nodes = options | {"--dec-polar-nodes": AFF3CT_LONG_NODES}
            yield _aff3ct(f"{name}, long SPC", binary, case, long_nodes)
    if case.list_size == 1:
        yield _aff3ct(INTER_FRAME, binary, case, _inter_frame_options(case))


def is_aff3ct_setting(row: Timing) -> bool:
    """Whether it is one of those that take a frame at a time, as the first of our own rows does."""
    return row.coder.startswith(f"{AFF3CT}, ") and row.coder != INTER_FRAME


def fastest_aff3ct(timings: Sequence[Timing]) -> Timing | None:
    return min(filter(is_aff3ct_setting, timings), key=lambda row: row.mean_us, default=None)


def gnuradio_contenders(case: Case) -> Iterator[Contender]:
    """gr-fec has fixed lists and power-of-two lengths, and checks no CRC."""
    n, list_size = case.code.n, case.list_size
    if not list_size or case.is_adaptive or n != case.code.mother_length or n < 32:
        return
    if not case.code.frozen or not _has_gnuradio():
        return
    from gnuradio import blocks, fec, gr

    frozen = list(case.code.frozen)
    code = PolarCode(n, n - len(frozen), None, frozen=frozen, systematic=False, bit_reversed=True)
    arguments = (n, code.k, frozen, [0] * len(frozen))

    def run(seed: int) -> Round:
        bits = payloads(code.k, max(1, (1 << 18) // (n * list_size)), seed)
        soft = Channel(seed=seed).send(Encoder(code).encode(bits), case.ebn0_db, case.code.rate)
        if list_size == 1:
            decoder = fec.polar_decoder_sc.make(*arguments)
        else:
            decoder = fec.polar_decoder_sc_list.make(list_size, *arguments)
        flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
        source = blocks.vector_source_f(soft.ravel())
        flowgraph.connect(source, fec.decoder(decoder, gr.sizeof_float, gr.sizeof_char), sink)
        start = time.perf_counter()
        flowgraph.run()
        seconds = time.perf_counter() - start
        decoded = np.reshape(sink.data(), (-1, code.k))
        errors = int((decoded != bits[: len(decoded)]).any(axis=1).sum())
        return Round(np.array([seconds / len(decoded)]), len(decoded), errors)

    yield Contender("GNU Radio", run)


def _has_gnuradio() -> bool:
    find = importlib.util.find_spec
    return bool(find("gnuradio") and find("gnuradio.fec"))
