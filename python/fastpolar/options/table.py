# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoder's options beside the list size.

A row here, with a field in the C++ `DecoderOptions` and its binding, gives an option to `Decoder`,
the blocks, the commands and the simulator. `tools/write_grc.py` then gives it to GRC.
"""

import numbers
from collections.abc import Iterable

import numpy as np

from .._core import Nodes, Positive, Precision
from ..support.arguments import whole_number
from .option import Choice, InResults, Option

MAX_LIST_SIZE = 1024
MAX_THREADS = 256


def _stages(adaptive: bool | Iterable[int]) -> list[int] | None:
    if isinstance(adaptive, bool | np.bool_):
        return None if adaptive else []
    if isinstance(adaptive, str) or not isinstance(adaptive, Iterable):
        raise ValueError(
            f"adaptive is {adaptive!r}; it must be True, False or a list of list sizes"
        )
    return [whole_number("an adaptive stage", size, 1, MAX_LIST_SIZE) for size in adaptive]


def _adaptive_from_flag(text: str) -> bool | list[int]:
    if text in ("on", "off"):
        return text == "on"
    if not all(size.strip().isdecimal() for size in text.split(",")):
        raise ValueError(f"--adaptive is {text!r}; it must be on, off or list sizes such as 1,4")
    return [int(size) for size in text.split(",")]


def _risk(max_risk: object) -> float:
    if not isinstance(max_risk, numbers.Real) or not 0 < float(max_risk) <= 1:
        raise ValueError(f"max_risk is {max_risk!r}; it must be above 0 and at most 1")
    return float(max_risk)


_ROWS = (
    Option(
        "adaptive",
        True,
        "Adaptive",
        "True tries smaller lists first, and stops at the first whose CRC passes. False runs the "
        "full list on every frame, in a steadier time. A list such as [1, 4] gives the stages "
        "before the full list; [1] is the paper's decoder.",
        {True: Choice("Yes"), False: Choice("No"), (1,): Choice("Two stages")},
        convert=_stages,
        native_name="stages",
        flag_help="on, off, or the list sizes to try first, as 1,4.",
        from_flag=_adaptive_from_flag,
        flag_default="on",
        in_results=InResults.IN_THE_LADDER,
        grc_check=(
            "Adaptive must be Yes, No or a list of list sizes",
            "isinstance(adaptive, (bool, list, tuple))",
        ),
    ),
    Option(
        "positive",
        1,
        "Positive Means",
        'The bit that a positive soft value stands for: 1 or 0. "auto" also takes inverted frames, '
        "as after a BPSK phase slip, and needs a CRC.",
        {
            1: Choice("Bit 1", Positive.one),
            0: Choice("Bit 0", Positive.zero),
            "auto": Choice("Either", Positive.either),
        },
        in_results=InResults.NOT_SIMULATED,
        grc_check=("Positive Means must be 1, 0 or auto", "positive in (1, 0, 'auto')"),
    ),
    Option(
        "threads",
        1,
        "Threads",
        "Threads that share the frames of a batch.",
        convert=lambda threads: whole_number("threads", threads, 1, MAX_THREADS),
        in_results=InResults.NOT_SIMULATED,
        grc_check=(f"Threads must be from 1 to {MAX_THREADS}", f"1 <= threads <= {MAX_THREADS}"),
    ),
    Option(
        "unroll",
        "auto",
        "Unroll",
        '"auto" uses a decoder generated for this code if one is built in or cached. True builds '
        "one otherwise, which needs a C++ compiler. False keeps to the run-time engine. All "
        "give the same bits.",
        {
            "auto": Choice("If ready", True),
            True: Choice("Compile", True),
            False: Choice("Never", False),
        },
        native_name="unrolled",
        in_results=InResults.NO_EFFECT,
    ),
    Option(
        "nodes",
        "exact",
        "Nodes",
        '"exact" gives the result of plain SC-list decoding, faster. "spc4" and "spc4+" are the '
        'approximations of Sarkis et al. "none" takes no shortcuts, and is the slowest.',
        {
            "exact": Choice("Exact", Nodes.exact),
            "spc4": Choice("SPC-4", Nodes.spc4),
            "spc4+": Choice("SPC-4+", Nodes.spc4_plus),
            "none": Choice("A bit at a time", Nodes.none),
        },
        flag_help="exact, spc4, spc4+ or none.",
        in_results=InResults.ALWAYS,
        is_advanced=True,
    ),
    Option(
        "precision",
        "int8",
        "Precision",
        'The decoder computes in "int8" or "float32". The input is the same. Codes of low rate, '
        "and the longest codes, get 16 bits in place of 8, as they need the range. Frames that "
        "fade too deeply for integers are always decoded in floats.",
        {
            "int8": Choice("8-bit integers", Precision.int8),
            "float32": Choice("32-bit floats", Precision.float32),
        },
        flag_help="int8 or float32.",
        in_results=InResults.ALWAYS,
        is_advanced=True,
    ),
    Option(
        "isa",
        "auto",
        "Instruction Set",
        '"auto", or one of `available_isas()`. All give the same bits.',
        {
            "auto": Choice("The best"),
            "generic": Choice("Generic"),
            "sse4": Choice("SSE4"),
            "avx2": Choice("AVX2"),
            "avx512": Choice("AVX-512"),
            "neon": Choice("NEON"),
        },
        convert=str,
        flag_help="auto, generic, sse4, avx2, avx512 or neon.",
        in_results=InResults.NO_EFFECT,
        is_advanced=True,
        grc_check=(
            "This CPU must have the Instruction Set",
            "isa in ['auto', *fastpolar.available_isas()]",
        ),
    ),
    Option(
        "max_risk",
        1.0,
        "Max Risk",
        "A frame fails, as if by its CRC, if it is wrong with a higher probability than this. It "
        "lets a code without a CRC reject frames. Below 1 it needs true LLRs, and is much slower.",
        convert=_risk,
        flag_help="Reject frames that are wrong with a higher probability. It needs true LLRs.",
        is_advanced=True,
        grc_check=("Max Risk must be above 0 and at most 1", "0 < max_risk <= 1"),
    ),
)
OPTIONS = {option.name: option for option in _ROWS}
