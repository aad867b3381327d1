# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the arguments of GNU Radio's own polar blocks."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..support.arguments import flag, whole_number
from .crc import CrcLike, as_crc, width_of
from .layout import MAX_LENGTH, MIN_LENGTH
from .recipe import whole_numbers

CONFIGURATOR_KEYS = ("block_size", "num_info_bits", "positions", "values")


def _configured(config: Mapping[str, Any]) -> list[Any]:
    for key in CONFIGURATOR_KEYS:
        if key not in config:
            raise ValueError(
                f"the dict has no {key!r}; the Polar Configurator's has "
                f"{', '.join(map(repr, CONFIGURATOR_KEYS))}"
            )
    return [config[key] for key in CONFIGURATOR_KEYS]


def gnuradio_arguments(
    block_size: int | Mapping[str, Any],
    num_info_bits: int | None,
    positions: Iterable[int] | None,
    values: Iterable[int] | None,
    systematic: bool | None,
    crc: CrcLike,
) -> dict[str, Any]:
    """The arguments of the `PolarCode` that has the same codewords."""
    if isinstance(block_size, Mapping):
        if any(given is not None for given in (num_info_bits, positions, values)):
            raise ValueError("the Configurator's dict comes alone; add only systematic= or crc=")
        block_size, num_info_bits, positions, values = _configured(block_size)
    n = whole_number("block_size", block_size, MIN_LENGTH, MAX_LENGTH)
    if n.bit_count() != 1:
        raise ValueError(f"block_size is {n}; in GNU Radio it is a power of two")
    crc_width = width_of(as_crc(crc))
    k = whole_number("num_info_bits", num_info_bits, crc_width + 1, n) - crc_width
    frozen = whole_numbers("frozen_bit_positions", positions, n - 1)
    systematic = values is None if systematic is None else flag("systematic", systematic)
    bits = [] if values is None else whole_numbers("frozen_bit_values", values, 1).tolist()
    if systematic and any(bits):
        raise ValueError(
            "frozen_bit_values has ones, but GNU Radio's systematic encoder freezes to zeros"
        )
    return {
        "n": n,
        "k": k,
        "crc": crc,
        "frozen": frozen,
        "systematic": systematic,
        "bit_reversed": True,
        "frozen_values": bits + [0] * (len(frozen) - len(bits)),
    }
