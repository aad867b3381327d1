# SPDX-License-Identifier: GPL-3.0-or-later
"""Frozen values that change with each frame.

Other frozen values add one word to every codeword. Inverting the signs of the soft values where
that word has ones gives a frame of the plain code, so the decoder itself runs unchanged.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .codes.layout import Layout
from .codes.polar_code import PolarCode
from .decoder import Decoder, DecodeResult
from .encoder import Encoder, polar_transform
from .support.arguments import frames_of

Bits = NDArray[np.uint8]


def _bit_frames(name: str, values: ArrayLike, size: int) -> Bits:
    given = frames_of(name, values, size)
    with np.errstate(invalid="ignore"):
        bits = given.astype(np.uint8, copy=False)
    if bits.max(initial=0) > 1 or (given.dtype != np.uint8 and not np.array_equal(given, bits)):
        wrong = given[(given != 0) & (given != 1)][0]
        raise ValueError(f"{name} hold {wrong}; they must be 0 or 1, a bit to an entry")
    return bits


def _require_same_frames(first: NDArray[Any], second: NDArray[Any]) -> None:
    if second.ndim > 1 and first.shape[:-1] != second.shape[:-1]:
        raise ValueError(
            f"the two batches have shapes {first.shape[:-1]} and {second.shape[:-1]} before their "
            "last axes; they must match"
        )


def _inverted(llr: ArrayLike, offset: Bits) -> NDArray[Any]:
    soft = frames_of("the soft values", llr, offset.shape[-1])
    _require_same_frames(soft, offset)
    if soft.dtype.kind in "bu":
        raise ValueError(f"the soft values are {soft.dtype}, which has no sign")
    if soft.dtype == np.int8:
        soft = np.maximum(soft, np.int8(-127))
    inverted: NDArray[Any] = soft * (1 - 2 * offset.view(np.int8))
    return inverted


def _picker(columns: NDArray[np.intp], size: int) -> NDArray[np.intp]:
    """Indices that spread a row over `columns`, and put the entry after its end everywhere else."""
    indices = np.full(size, len(columns))
    indices[columns] = np.arange(len(columns))
    return indices


def _spread(rows: Bits, picker: NDArray[np.intp]) -> Bits:
    """Gathering is several times faster in NumPy than assigning to columns."""
    zero = np.zeros((*rows.shape[:-1], 1), np.uint8)
    padded: Bits = np.concatenate([rows, zero], axis=-1)
    return padded.take(picker, axis=-1)


class CosetCoder:
    """Encodes and decodes with frozen values given for each frame.

    Each frame is that of the same code built with `frozen_values=`. The options are `Decoder`'s.
    """

    def __init__(self, code: PolarCode, list_size: int = 8, **decoder_options: Any) -> None:
        self._encoder = Encoder(code)
        self._decoder = Decoder(code, list_size, **decoder_options)
        self.code = code
        layout = code.layout
        self._own_values = np.array(code.frozen_values, np.uint8)
        self._frozen = _picker(np.array(code.frozen, np.intp), layout.length)
        self._message = layout.message_positions
        self._sent = np.tile(layout.sent_positions, layout.segments)
        self._mother_encoder = None
        if code.systematic:
            mother = Layout(layout.length, len(self._message), None, code.frozen)
            self._mother_encoder = Encoder(PolarCode._from_layout(mother, code.origin))

    def _offset(self, frozen_values: ArrayLike) -> Bits:
        values = _bit_frames("the frozen values", frozen_values, len(self._own_values))
        word = polar_transform(_spread(values ^ self._own_values, self._frozen))
        if self._mother_encoder is not None:
            # Of all words with these frozen values, take the one that leaves the message in sight.
            word ^= self._mother_encoder.encode(word.take(self._message, axis=-1))
        padding = np.zeros((*word.shape[:-1], self.code.layout.padding_bits), np.uint8)
        return np.concatenate([word.take(self._sent, axis=-1), padding], axis=-1)

    def encode(self, bits: ArrayLike, frozen_values: ArrayLike) -> Bits:
        """Takes payloads (..., k) and frozen values (..., len(code.frozen)); gives (..., n)."""
        words, offset = self._encoder.encode(bits), self._offset(frozen_values)
        _require_same_frames(words, offset)
        return words ^ offset

    def decode(self, llr: ArrayLike, frozen_values: ArrayLike) -> DecodeResult:
        """Takes soft values (..., n) and the frozen values that they were sent with."""
        return self._decoder.decode(_inverted(llr, self._offset(frozen_values)))


@dataclass(eq=False, slots=True)
class Reconciled:
    """What `Reconciler.correct` found for a batch of shape (..., n)."""

    key: Bits
    """(..., n): the other side's key. Where the CRC failed, a guess that must be thrown away."""
    crc_ok: NDArray[np.bool_]
    """(...): whether the key passed the CRC."""


class Reconciler:
    """Key reconciliation: one side discloses n - k bits of its n-bit key, and the other corrects
    its noisy copy. The options are `Decoder`'s, other than `positive`; `precision` is "float32".
    """

    def __init__(self, code: PolarCode, list_size: int = 8, **decoder_options: Any) -> None:
        self._encoder = Encoder(code)
        layout = code.layout
        if "positive" in decoder_options:
            raise ValueError("a Reconciler takes no positive; a positive soft value is a 1")
        if code.crc is None:
            raise ValueError("the code has no CRC, so a wrong key would pass; give it 'crc32'")
        column_of = np.full(layout.length, -1)
        column_of[layout.sent_positions] = np.arange(len(layout.sent_positions))
        self._payload = column_of[layout.message_positions[: code.k]]
        is_plain = code.systematic and layout.segments == 1 and not layout.message_order
        if not is_plain or self._payload.min() < 0:
            raise ValueError("a Reconciler needs a systematic code, as PolarCode(n, k, 'crc32') is")
        self._disclosed = np.delete(np.arange(code.n), self._payload)
        self._to_disclosed = _picker(self._disclosed, code.n)
        # Sums of hard decisions soon outgrow eight bits, and frames are lost when they do.
        decoder_options.setdefault("precision", "float32")
        self._decoder = Decoder(code, list_size, **decoder_options)
        self.code = code

    def syndrome(self, key: ArrayLike) -> Bits:
        """Takes keys (..., n) and gives what to disclose, (..., n - k), the CRC included.

        It is where the key differs from the codeword that has the same bits at the payload's
        places. That fixes the key's frozen values and its CRC, and tells nothing more.
        """
        bits = _bit_frames("the key bits", key, self.code.n)
        word = self._encoder.encode(bits.take(self._payload, axis=-1))
        return (word ^ bits).take(self._disclosed, axis=-1)

    def correct(self, noisy_key: ArrayLike, syndrome: ArrayLike) -> Reconciled:
        """Takes our copies of the keys, (..., n) of 0 or 1, and the other side's syndromes."""
        bits = _bit_frames("the key bits", noisy_key, self.code.n)
        return self.correct_soft(2 * bits.view(np.int8) - 1, syndrome)

    def correct_soft(self, llr: ArrayLike, syndrome: ArrayLike) -> Reconciled:
        """As `correct`, from soft values in which positive is 1."""
        disclosed = _bit_frames("the syndrome bits", syndrome, len(self._disclosed))
        offset = _spread(disclosed, self._to_disclosed)
        result = self._decoder.decode(_inverted(llr, offset), packed=True)
        return Reconciled(self._encoder.encode(result.bits, packed=True) ^ offset, result.crc_ok)
