# SPDX-License-Identifier: GPL-3.0-or-later
"""The planner's decoder tree, as objects."""

from collections.abc import Iterator
from dataclasses import dataclass

KINDS = {
    "S": "split",
    "0": "rate0",
    "1": "rate1",
    "R": "repetition",
    "P": "spc",
    "T": "tracked",
    "F": "followed",
    "C": "check",
    "K": "coset",
}
PREFIXES = "FK"
"""These have one child, of their own size."""


@dataclass(frozen=True)
class Node:
    letter: str
    size: int
    children: tuple["Node", ...] = ()

    @property
    def kind(self) -> str:
        return KINDS[self.letter]

    @property
    def plan(self) -> str:
        return self.letter + "".join(child.plan for child in self.children)


def parse_plan(plan: str, length: int) -> Node:
    """Reads a tree in pre-order, a letter a node."""

    def read(letters: Iterator[str], size: int) -> Node:
        letter = next(letters)
        if letter in PREFIXES:
            return Node(letter, size, (read(letters, size),))
        if KINDS[letter] != "split":
            return Node(letter, size)
        return Node(letter, size, (read(letters, size // 2), read(letters, size // 2)))

    return read(iter(plan), length)
