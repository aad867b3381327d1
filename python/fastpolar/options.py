"""The decoder's options, which `Decoder` and every decoding block share."""

from collections.abc import Iterable

import numpy as np

from . import _core
from .arguments import one_of, whole_number
from .code import PolarCode, native_code
from .generator.libraries import attach_libraries

MAX_LIST_SIZE = 256
MAX_THREADS = 256
PRECISIONS = {"int8": _core.Precision.int8, "float32": _core.Precision.float32}
POSITIVES = {0: _core.Positive.zero, 1: _core.Positive.one, "auto": _core.Positive.either}
NODES = {
    "exact": _core.Nodes.exact,
    "spc4": _core.Nodes.spc4,
    "spc4+": _core.Nodes.spc4_plus,
    "none": _core.Nodes.none,
}


def _stages(adaptive: bool | Iterable[int]) -> list[int] | None:
    if isinstance(adaptive, bool | np.bool_):
        return None if adaptive else []
    if isinstance(adaptive, str) or not isinstance(adaptive, Iterable):
        raise ValueError(
            f"adaptive is {adaptive!r}; it must be True, False or a list of list sizes"
        )
    return [whole_number("an adaptive stage", size, 1, MAX_LIST_SIZE) for size in adaptive]


def native_options(
    code: PolarCode,
    list_size: int = 8,
    *,
    adaptive: bool | Iterable[int] = True,
    precision: str = "int8",
    isa: str = "auto",
    nodes: str = "exact",
    positive: int | str = 1,
    threads: int = 1,
    unroll: bool | str = "auto",
    **unknown: object,
) -> _core.DecoderOptions:
    """Takes the arguments of `Decoder`, and gives what the C++ decoder and blocks take."""
    if unknown:
        raise ValueError(
            f"{next(iter(unknown))!r} is no option; the decoder takes list_size, adaptive, "
            "precision, isa, nodes, positive, threads and unroll"
        )
    options = _core.DecoderOptions()
    options.list_size = whole_number("list_size", list_size, 1, MAX_LIST_SIZE)
    options.stages = _stages(adaptive)
    options.precision = one_of("precision", precision, PRECISIONS)
    options.isa = str(isa)
    options.nodes = one_of("nodes", nodes, NODES)
    options.positive = one_of("positive", positive, POSITIVES)
    options.threads = whole_number("threads", threads, 1, MAX_THREADS)
    options.unrolled = one_of("unroll", unroll, {"auto": True, True: True, False: False})
    if options.unrolled:
        attach_libraries(native_code(code), options, may_compile=unroll != "auto")
    return options
