# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user may say of a plain file, and how to ask for it."""

from dataclasses import dataclass
from typing import Any

from ...support.arguments import one_of, whole_number
from ..crc import Crc, as_crc
from ..layout import MAX_LENGTH, MIN_LENGTH

SETS = ("frozen", "information")
MASKS = ("frozen-mask", "information-mask")
ORDERS = ("worst-first", "best-first")
VALUES = ("reliability", "error-rate")
INDEX_ORDERS = {"natural": False, "bit-reversed": True}
FILE_OPTIONS = ("holds", "counts_from", "index_order", "variable")


@dataclass(frozen=True)
class Given:
    """Each but `crc` is None if the file is to show it."""

    n: int | None
    k: int | None
    crc: Crc | None
    holds: str | None
    counts_from: int | None
    is_reversed: bool | None

    @classmethod
    def checked(cls, options: dict[str, Any]) -> "Given":
        def number(name: str, least: int, most: int) -> int | None:
            return None if options[name] is None else whole_number(name, options[name], least, most)

        def choice(name: str, choices: dict[str, Any]) -> Any:
            return None if options[name] is None else one_of(name, options[name], choices)

        return cls(
            number("n", MIN_LENGTH, MAX_LENGTH),
            number("k", 1, MAX_LENGTH),
            as_crc(options["crc"]),
            choice("holds", {kind: kind for kind in (*SETS, *MASKS, *ORDERS, *VALUES)}),
            number("counts_from", 0, 1),
            choice("index_order", INDEX_ORDERS),
        )


class SeveralCodesError(ValueError):
    """The numbers make sense, but in more ways than one."""


def ask(
    doubt: str, option: str, choices: str | tuple[str, ...], error: type[ValueError] = ValueError
) -> ValueError:
    flag = f"--{'code-' * (option in FILE_OPTIONS)}{option.replace('_', '-')}"
    listed = choices if isinstance(choices, str) else " or ".join(map(repr, choices))
    return error(f"{doubt}; give {option} ({flag} on the command line): {listed}")
