# SPDX-License-Identifier: GPL-3.0-or-later
"""The declaration of one option, from which its every appearance follows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from ..support.arguments import one_of


class Choice(NamedTuple):
    label: str
    """In GRC."""
    native: Any = None
    """What the C++ takes, unless the option has a `convert`."""


class InResults(Enum):
    """How an option shows in the name of a simulated curve, by which a saved run is resumed."""

    NOT_SIMULATED = auto()
    NO_EFFECT = auto()
    IN_THE_LADDER = auto()
    ALWAYS = auto()
    """By its value. No new option may take this: the names in saved files must still match."""
    UNLESS_DEFAULT = auto()
    """As name=value."""


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    label: str
    """In GRC."""
    meaning: str
    """For docstrings and GRC."""
    choices: Mapping[Any, Choice] = field(default_factory=dict)
    convert: Callable[[Any], Any] | None = None
    """Checks a value that need not be one of `choices`, and gives what the C++ takes."""
    native_name: str = ""
    """The field of the C++ `DecoderOptions`, if it has another name."""
    flag_help: str = ""
    """With this, every command that decodes has a flag for it."""
    from_flag: Callable[[Any], Any] = lambda value: value
    flag_default: Any = None
    """If the flag spells `default` another way."""
    in_results: InResults = InResults.UNLESS_DEFAULT
    is_advanced: bool = False
    """GRC does not show it on the block's face."""
    grc_check: tuple[str, str] | None = None
    """What GRC says of a bad value, and the Python that a good one passes."""

    @property
    def is_number(self) -> bool:
        """Whether it is a whole number, with no menu to choose from."""
        return type(self.default) is int and not self.choices

    def to_native(self, value: object) -> Any:
        if self.convert:
            return self.convert(value)
        return one_of(self.name, value, self.choices).native
