# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the encoder of one code as a C99 file, for a microcontroller."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from string import Template

import numpy as np

from ..codes.crc import describe_crc
from ..codes.layout import Layout
from ..codes.polar_code import PolarCode, native_code
from ..codes.rate_matching import bit_reversal

HEAD = """\
/* The encoder of the polar code ($n, $k) with $crc_name.
 * Fingerprint $fingerprint. Written by fastpolar generate --c-encoder; do not edit.
 *
 * Both arrays hold eight bits to a byte, MSB first, and must not overlap. Spare bits
 * of the payload are ignored, and those of the codeword come out zero. The function is reentrant,
 * uses no heap, and keeps $stack_bytes bytes of arrays on the stack.
 */
#include <stdint.h>

#ifdef __cplusplus
extern "C"
#endif
void ${name}_encode(const uint8_t payload[$payload_bytes], uint8_t codeword[$codeword_bytes]);

#define PAYLOAD_BITS $segment_payload_bits /* in each segment */
#define MOTHER_BITS $length
#define MOTHER_BYTES (MOTHER_BITS / 8)
#define MESSAGE_BYTES $message_bytes
#define SENT_BITS $segment_sent_bits /* from each segment */

typedef $index_type index_t;

$tables

static uint8_t bit_at(const uint8_t* bits, index_t i) {
    return (uint8_t)((bits[i >> 3] >> (7 - (i & 7))) & 1);
}

static void toggle(uint8_t* bits, index_t i, uint8_t bit) {
    bits[i >> 3] ^= (uint8_t)(bit << (7 - (i & 7)));
}

/* Multiplies by the polar matrix, which is its own inverse. */
static void transform(uint8_t* word) {
    for (index_t i = 0; i < MOTHER_BYTES; ++i) {
        word[i] ^= (uint8_t)((word[i] << 1) & 0xaa);
        word[i] ^= (uint8_t)((word[i] << 2) & 0xcc);
        word[i] ^= (uint8_t)((word[i] << 4) & 0xf0);
    }
    for (index_t step = 1; step < MOTHER_BYTES; step *= 2) {
        for (index_t i = step; i < MOTHER_BYTES; i = (i + 1) | step) {
            word[i - step] ^= word[i];
        }
    }
}
"""

APPEND_CRC = """
static void append_crc(uint8_t* message) {
    uint32_t crc = ${init}UL; /* in the top $width bits */
    for (index_t i = 0; i < $covered_bits; ++i) {
        crc = (crc << 1) ^ (((crc >> 31) ^ $covered_bit) ? ${poly}UL : 0);
    }
    crc ^= ${xor_out}UL;
    for (index_t i = 0; i < $width; ++i, crc <<= 1) {
        toggle(message, PAYLOAD_BITS + i, (uint8_t)(crc >> 31));
    }
}
"""

MAKE_SYSTEMATIC = """
/* Adds codewords until the message shows. Most codes take one round, and none more than log2 N. */
static void make_systematic(uint8_t* word, const uint8_t* wanted) {
    uint8_t errors[MOTHER_BYTES];
    for (;;) {
        uint8_t any = 0;
        for (index_t i = 0; i < MOTHER_BYTES; ++i) {
            errors[i] = (uint8_t)((word[i] ^ wanted[i]) & message_mask[i]);
            any |= errors[i];
        }
        if (!any) {
            return;
        }
        transform(errors);
        for (index_t i = 0; i < MOTHER_BYTES; ++i) {
            errors[i] &= message_mask[i];
        }
        transform(errors);
        for (index_t i = 0; i < MOTHER_BYTES; ++i) {
            word[i] ^= errors[i];
        }
    }
}
"""

MIRRORED = """
static index_t mirrored(index_t i) {
    index_t out = 0;
    for (index_t bit = 1; bit < MOTHER_BITS; bit *= 2, i >>= 1) {
        out = (out << 1) | (i & 1);
    }
    return out;
}
"""

ENCODE = """
static void encode_segment(const uint8_t* payload, index_t segment, uint8_t* codeword) {
    uint8_t message[MESSAGE_BYTES] = {0};
    uint8_t word[MOTHER_BYTES] = {0};
$steps
}

void ${name}_encode(const uint8_t payload[$payload_bytes], uint8_t codeword[$codeword_bytes]) {
    for (index_t i = 0; i < $codeword_bytes; ++i) {
        codeword[i] = 0;
    }
    for (index_t segment = 0; segment < $segments; ++segment) {
        encode_segment(payload, segment, codeword);
    }
}
"""

READ_PAYLOAD = """\
for (index_t i = 0, at = segment * PAYLOAD_BITS - $filler_bits; i < PAYLOAD_BITS; ++i, ++at) {
    toggle(message, i, at < 0 ? 0 : bit_at(payload, at));
}"""

PLACE_MESSAGE = """\
for (index_t i = 0, next = 0; i < MOTHER_BITS; ++i) {
    if (bit_at(message_mask, i)) {
        toggle($target, i, bit_at(message, $message_index));
    }
}"""

SET_CHECKS = """\
for (index_t check = 0, next = 0; check < $checks; ++check) {
    const index_t position = (index_t)check_positions[check];
    uint8_t sum = 0;
    for (index_t i = 0; i <= position >> 3; ++i) {
        sum ^= word[i] & check_sources[next++];
    }
    for (; sum != 0; sum >>= 1) {
        toggle(word, position, sum & 1);
    }
}"""

CONVOLVE = """\
for (index_t i = $last; i > 0; --i) {
    for (index_t tap = 0; tap < $taps && delays[tap] <= i; ++tap) {
        toggle(word, i, bit_at(word, i - delays[tap]));
    }
}"""

ADD_FROZEN_VALUES = """\
for (index_t i = 0; i < MOTHER_BYTES; ++i) {
    word[i] ^= frozen_values[i];
}"""

SEND = """\
for (index_t i = 0; i < SENT_BITS; ++i) {
    toggle(codeword, segment * SENT_BITS + i, bit_at(word, $sent_index));
}"""


def _braced(entries: Iterable[str]) -> str:
    inner = "    "
    rows = textwrap.fill(", ".join(entries), 100, initial_indent=inner, subsequent_indent=inner)
    return f"{{\n{rows}\n}}"


def _packed(positions: Iterable[int], length: int) -> str:
    bits = np.zeros(length, np.uint8)
    bits[np.fromiter(positions, np.intp)] = 1
    return _braced(f"0x{byte:02x}" for byte in np.packbits(bits))


def _table(name: str, values: Sequence[int]) -> str:
    width = next(width for width in (8, 16, 32) if max(values) >> width == 0)
    return f"static const uint{width}_t {name}[{len(values)}] = {_braced(map(str, values))};"


def _sent_rule(layout: Layout) -> str | None:
    """A C expression for the position of sent bit i, where one can stand in for a table."""
    sent, length = layout.sent_positions, layout.length
    if (np.diff(sent) == 1).all():
        return f"i + {sent[0]}" if sent[0] else "i"
    extra = len(sent) - length
    if np.array_equal(sent, np.r_[:length, length - extra : length]):
        return f"i < MOTHER_BITS ? i : i - {extra}"
    return "mirrored(i)" if np.array_equal(sent, bit_reversal(length)) else None


def _steps(layout: Layout) -> list[str]:
    steps = [READ_PAYLOAD]
    if layout.crc:
        steps.append("append_crc(message);")
    if layout.systematic:
        steps = ["uint8_t wanted[MOTHER_BYTES] = {0};", *steps, PLACE_MESSAGE]
        if layout.frozen_values:
            steps += [ADD_FROZEN_VALUES, "transform(word);"]
        return [*steps, "make_systematic(word, wanted);", SEND]
    steps.append(PLACE_MESSAGE)
    if layout.checks:
        steps.append(Template(SET_CHECKS).substitute(checks=len(layout.checks)))
    if layout.convolution:
        last = layout.length - len(layout.shortened) - 1
        steps.append(Template(CONVOLVE).substitute(last=last, taps=len(layout.delays)))
    if layout.frozen_values:
        steps.append(ADD_FROZEN_VALUES)
    return [*steps, "transform(word);", SEND]


def _crc_part(layout: Layout) -> str:
    if layout.crc is None:
        return ""
    width = layout.crc.width
    crc = replace(layout.crc, xor_out=layout.crc.xor_out ^ min(layout.masks, default=0))
    on_top = {
        field: f"{getattr(crc, field) << (32 - width):#010x}"
        for field in ("poly", "init", "xor_out")
    }
    bits, bit = "PAYLOAD_BITS", "bit_at(message, i)"
    if layout.filler_bits:
        bits, bit = f"{bits} + {layout.filler_bits}", f"(i < {bits} && {bit})"
    return Template(APPEND_CRC).substitute(on_top, width=width, covered_bits=bits, covered_bit=bit)


def _check_sources(layout: Layout) -> list[int]:
    """A mask for each check, up to the byte that holds it."""
    masks = (
        np.bincount(np.array(sources, np.intp), minlength=at + 1) % 2
        for at, sources in layout.checks
    )
    return [byte for mask in masks for byte in np.packbits(mask).tolist()]


def _tables(code: PolarCode, has_sent_rule: bool, check_sources: list[int]) -> list[str]:
    layout = code.layout
    ones = [at for at, value in zip(code.frozen, code.frozen_values, strict=True) if value]
    masks = {"message_mask": layout.message_positions.tolist(), "frozen_values": ones}
    lists = {
        "message_order": layout.message_order,
        "sent": () if has_sent_rule else layout.sent,
        "check_positions": [at for at, _ in layout.checks],
        "check_sources": check_sources,
        "delays": layout.delays,
    }
    return [
        *(
            f"static const uint8_t {name}[MOTHER_BYTES] = {_packed(positions, layout.length)};"
            for name, positions in masks.items()
            if positions
        ),
        *(_table(name, values) for name, values in lists.items() if values),
    ]


def c_encoder_source(code: PolarCode, name: str) -> str:
    """A C99 file whose one public function is `<name>_encode(payload, codeword)`."""
    native_code(code)
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise ValueError(
            f"the C encoder's name is {name!r}; it must be a letter, then letters, digits or _"
        )
    layout = code.layout
    sent_rule, check_sources = _sent_rule(layout), _check_sources(layout)
    largest_index = max(code.n, code.k, layout.length, len(check_sources))
    segment_payload_bits = -(-code.k // layout.segments)
    message_bytes = (len(layout.message_positions) + 7) // 8
    parts = [
        HEAD,
        _crc_part(layout),
        MAKE_SYSTEMATIC if layout.systematic else "",
        MIRRORED if sent_rule == "mirrored(i)" else "",
        Template(ENCODE).safe_substitute(steps=textwrap.indent("\n".join(_steps(layout)), "    ")),
    ]
    return Template("".join(parts)).substitute(
        name=name,
        n=code.n,
        k=code.k,
        crc_name=describe_crc(code.crc),
        fingerprint=code.fingerprint,
        length=layout.length,
        segments=layout.segments,
        segment_payload_bits=segment_payload_bits,
        segment_sent_bits=len(layout.sent_positions),
        filler_bits=segment_payload_bits * layout.segments - code.k,
        payload_bytes=(code.k + 7) // 8,
        codeword_bytes=(code.n + 7) // 8,
        message_bytes=message_bytes,
        stack_bytes=message_bytes + layout.length // 8 * (3 if layout.systematic else 1),
        # An int may have only 16 bits.
        index_type="int" if largest_index <= 1 << 14 else "long",
        tables="\n".join(_tables(code, sent_rule is not None, check_sources)),
        target="wanted" if layout.systematic else "word",
        message_index="message_order[next++]" if layout.message_order else "next++",
        sent_index=sent_rule or "sent[i]",
    )
