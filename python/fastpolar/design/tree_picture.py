# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the decoder's tree, in a terminal or in an image."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rich.text import Text

from ..codes.plan import PREFIXES, Node, parse_plan
from ..codes.polar_code import PolarCode, native_code
from ..support.arguments import IMAGE_SUFFIXES

# The name and the colour of each kind of leaf, by its letter.
LEAVES = {
    "0": ("rate-0", "#999999"),
    "R": ("repetition", "#009e73"),
    "P": ("parity (SPC)", "#e69f00"),
    "1": ("rate-1", "#0072b2"),
    "T": ("checked bit", "#56b4e9"),
    "C": ("check bit", "#cc79a7"),
}


@dataclass(frozen=True)
class Placed:
    node: Node
    start: int
    depth: int

    @property
    def middle(self) -> float:
        return self.start + self.node.size / 2

    @property
    def children(self) -> list["Placed"]:
        return [
            Placed(child, self.start + index * child.size, self.depth + 1)
            for index, child in enumerate(self.node.children)
        ]


def placed_nodes(code: PolarCode) -> list[Placed]:
    """The root first."""

    def walk(placed: Placed) -> Iterator[Placed]:
        if placed.node.letter in PREFIXES:
            placed = Placed(placed.node.children[0], placed.start, placed.depth)
        yield placed
        for child in placed.children:
            yield from walk(child)

    root = parse_plan(native_code(code).plan("exact"), code.mother_length)
    return list(walk(Placed(root, 0, 0)))


def _cell(node: Node, width: int) -> Text:
    if not node.children:
        return Text(node.letter * width, LEAVES[node.letter][1])
    if width < 4:
        return Text("┌┐" if width == 2 else "+")
    # The corners stand over the middles of the two children.
    margin = " " * (width // 4)
    return Text(f"{margin}┌{'─' * (width // 2 - 2)}┐{margin}")


def tree_text(nodes: list[Placed], most_columns: int) -> Text:
    """A row for each level, down to nodes one column wide. There, + is a node that splits."""
    length = nodes[0].node.size
    columns = min(1 << (max(most_columns, 2).bit_length() - 1), 4 * length)
    rows: dict[int, Text] = {}
    for placed in nodes:
        if width := placed.node.size * columns // length:
            row = rows.setdefault(placed.depth, Text())
            row.pad_right(placed.start * columns // length - len(row))
            row.append(_cell(placed.node, width))
    return Text("\n").join(rows.values())


def check_image_path(path: Path) -> None:
    if path.suffix.lower() not in IMAGE_SUFFIXES:
        raise ValueError(f"the picture is {path}; it must end in {', '.join(IMAGE_SUFFIXES)}")


def save_tree_image(nodes: list[Placed], title: str, path: Path) -> None:
    try:
        from matplotlib.collections import LineCollection
        from matplotlib.figure import Figure
    except ImportError:
        raise ValueError("a picture needs Matplotlib: pip install matplotlib") from None

    figure = Figure(figsize=(10, 4.2), layout="constrained")
    axes = figure.subplots()
    edges = [[(a.middle, a.depth), (b.middle, b.depth)] for a in nodes for b in a.children]
    axes.add_collection(LineCollection(edges, colors="#555555", linewidths=0.6, zorder=0))
    for letter, (name, colour) in LEAVES.items():
        if leaves := [placed for placed in nodes if placed.node.letter == letter]:
            axes.barh(
                [leaf.depth for leaf in leaves],
                [leaf.node.size for leaf in leaves],
                left=[leaf.start for leaf in leaves],
                height=0.4,
                color=colour,
                label=f"{name}: {len(leaves)}",
            )
    length, depths = nodes[0].node.size, range(max(placed.depth for placed in nodes) + 1)
    axes.set(title=title, xlabel="position in u", ylabel="bits in the node")
    axes.set(xlim=(0, length), ylim=(depths[-1] + 0.5, -0.5))
    axes.set_yticks(depths, [str(length >> depth) for depth in depths])
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.savefig(path, dpi=130)
