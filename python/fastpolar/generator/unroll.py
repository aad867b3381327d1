# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns plans into straight-line C++ over the kernels of lib/kernels/vector.

Only node letters and sizes reach the output, so nothing that a user wrote can become code.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..codes.plan import Node, parse_plan

BATCH = 0
"""The list size that stands for Fast-SSC on a batch of frames."""

SHARED_SIZE = 32
"""Subtrees of this size become functions. Many of them recur, and code that is run again stays in
the instruction cache."""

LEAST_REST = 64
"""No list stops when fewer positions are left: `min_rest` in lib/kernels/backend.h."""


@dataclass(frozen=True)
class Request:
    plan: str
    length: int
    list_sizes: tuple[int, ...]
    is_float: bool = False
    is_int16: bool = False

    @property
    def soft_type(self) -> str:
        return "float" if self.is_float else "std::int16_t" if self.is_int16 else "std::int8_t"


class _Writer:
    def __init__(self) -> None:
        self.subtrees: dict[Node, str] = {}
        self.functions: list[str] = []

    def function_body(self, node: Node, is_root: bool = False) -> str:
        lines = list(self._steps(node, 0, is_top=True, length=node.size if is_root else None))
        lines.append(f"return {_name('bits', 0, node.size)};")
        return "".join(f"    {line}\n" for line in lines)

    def _subtree(self, node: Node) -> str:
        if node not in self.subtrees:
            name = self.subtrees[node] = f"subtree_{len(self.subtrees)}"
            self.functions.append(
                f"// {node.plan}\n"
                "template <class D, class In>\n"
                f"FASTPOLAR_OUTLINE auto {name}(D& d, const In {_name('soft', 0, node.size)}) {{\n"
                f"{self.function_body(node)}}}\n"
            )
        return self.subtrees[node]

    def _steps(
        self, node: Node, start: int, is_top: bool = False, length: int | None = None
    ) -> Iterator[str]:
        """Statements that decide the node from its soft values.

        `length` is the frame's, for a node that reaches its end. A list may stop within that.
        """

        def step(result: str, kernel: str, *arguments: str) -> str:
            operands = ", ".join(arguments)
            return f"const auto {result} = d.template {kernel}<{node.size}>({operands});"

        soft, bits = _name("soft", start, node.size), _name("bits", start, node.size)
        if not node.children:
            yield step(bits, node.kind, soft)
            return
        if node.kind == "followed":
            yield from self._steps(node.children[0], start)
            yield f"d.template followed<{node.size}>({bits});"
            return
        if node.kind == "coset":
            plain = f"[&](const auto& {soft}) FASTPOLAR_INLINE_LAMBDA {{"
            yield f"const auto {bits} = decode_coset<{node.size}>(d, {soft}, {plain}"
            yield from (f"    {line}" for line in self._steps(node.children[0], start))
            yield from (f"    return {bits};", "});")
            return
        if node.size == SHARED_SIZE and not is_top:
            yield f"const auto {bits} = {self._subtree(node)}(d, {soft});"
            return
        left, right = node.children
        half = node.size // 2
        left_bits = _name("bits", start, half)
        if left.kind == "rate0":
            yield step(left_bits, "frozen_left", soft)
        else:
            yield step(_name("soft", start, half), "f", soft)
            yield from self._steps(left, start)
            if length and half >= LEAST_REST:
                yield f"if (d.template stops_after<{half}>({left_bits})) {{"
                yield f"    return typename D::template Decision<{length}>{{}};"
                yield "}"
        yield step(_name("soft", start + half, half), "g", soft, left_bits)
        yield from self._steps(right, start + half, length=length)
        yield step(bits, "combine", left_bits, _name("bits", start + half, half))


def _name(what: str, start: int, size: int) -> str:
    return f"{what}_{start}_{start + size - 1}"


def _walker(name: str, root: Node, writer: _Writer) -> str:
    plan = root.plan
    plan_lines = "\n".join(f'    "{plan[i : i + 92]}"' for i in range(0, len(plan), 92))
    body = "".join(f"    {line}\n" for line in writer.function_body(root, True).splitlines())
    return (
        f"struct {name} {{\n"
        f"    static constexpr const char* plan =\n{plan_lines};\n\n"
        f"    FASTPOLAR_INLINE explicit {name}(const char* /*plan*/) {{}}\n\n"
        "    template <int Length, class D, class In>\n"
        f"    FASTPOLAR_INLINE auto decode(D& d, const In& {_name('soft', 0, root.size)}) {{\n"
        f"{body}    }}\n}};\n"
    )


def unrolled_source(requests: Sequence[Request], made_by: str) -> str:
    """C++ that defines `unrolled_set`. The same requests always give the same text."""
    writer = _Writer()
    walkers: dict[Node, str] = {}
    definitions = []
    entries = []
    for request in requests:
        root = parse_plan(request.plan, request.length)
        if root not in walkers:
            walkers[root] = f"Tree{len(walkers)}"
            definitions.append(_walker(walkers[root], root, writer))
        entries += [
            f"    unrolled<{walkers[root]}, {root.size}, {request.soft_type}, {size:d}>(),\n"
            for size in request.list_sizes
        ]
    return "\n".join(
        [
            f"// Generated by {made_by}. Do not edit.\n"
            "// soft_A_B and bits_A_B belong to the node that covers positions A to B of u.\n"
            '#include "kernels/vector/decoders.h"\n',
            "namespace fastpolar::kernels::FASTPOLAR_TARGET {\nnamespace {\n",
            *writer.functions,
            *definitions,
            f"constexpr Unrolled unrolled_decoders[] = {{\n{''.join(dict.fromkeys(entries))}}};\n",
            "constexpr UnrolledSet unrolled_set = {\n"
            "    unrolled_decoders, sizeof unrolled_decoders / sizeof(Unrolled)};\n",
            "} // namespace\n} // namespace fastpolar::kernels::FASTPOLAR_TARGET\n",
        ]
    )
