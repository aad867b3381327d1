# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoder's options, which `Decoder` and every decoding block share."""

import inspect
import textwrap
from typing import Any, TypeVar

from .. import _core
from ..codes.polar_code import PolarCode, native_code
from ..generator.libraries import attach_libraries
from ..support.arguments import whole_number
from .table import MAX_LIST_SIZE, MAX_THREADS, OPTIONS

__all__ = ["MAX_LIST_SIZE", "MAX_THREADS", "OPTIONS", "native_options", "with_decoder_options"]

PRECISIONS, POSITIVES, NODES = (
    {value: choice.native for value, choice in OPTIONS[name].choices.items()}
    for name in ("precision", "positive", "nodes")
)

T = TypeVar("T")


def native_options(code: PolarCode, list_size: int = 8, **options: Any) -> _core.DecoderOptions:
    """Takes the arguments of `Decoder`, and gives what the C++ decoder and blocks take."""
    for name in options.keys() - OPTIONS:
        raise ValueError(
            f"{name!r} is no option; the decoder takes list_size, {', '.join(OPTIONS)}"
        )
    native = _core.DecoderOptions()
    native.list_size = whole_number("list_size", list_size, 1, MAX_LIST_SIZE)
    values = {name: option.default for name, option in OPTIONS.items()} | options
    for name, option in OPTIONS.items():
        setattr(native, option.native_name or name, option.to_native(values[name]))
    if native.unrolled:
        attach_libraries(native_code(code), native, may_compile=values["unroll"] != "auto")
    return native


def with_decoder_options(cls: type[T]) -> type[T]:
    """Spells out a class's `**options` in its signature, and at the end of its docstring."""
    signature = inspect.signature(cls.__init__)
    own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
        for name, option in OPTIONS.items()
    ]
    cls.__init__.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
    rows = (
        textwrap.fill(
            f"{name}: {option.meaning}", 96, initial_indent=" " * 4, subsequent_indent=" " * 8
        )
        for name, option in OPTIONS.items()
    )
    cls.__doc__ = "\n".join([inspect.cleandoc(cls.__doc__ or ""), *rows])
    return cls
