# SPDX-License-Identifier: GPL-3.0-or-later
"""Noisy frames, and a plain list decoder that shares nothing with the product."""

import numpy as np

import fastpolar


def noisy_frames(code, count, ebn0_db, seed=1):
    """Payloads, and BPSK samples in which a positive value means 1."""
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, (count, code.k), dtype=np.uint8)
    sigma = np.float32((2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5)
    noise = rng.standard_normal((count, code.n), dtype=np.float32)
    return bits, 2 * fastpolar.Encoder(code).encode(bits).astype(np.float32) - 1 + sigma * noise


def frame_errors(decoder, bits, soft):
    return int((decoder.decode(soft).bits != bits).any(axis=-1).sum())


def same(first, second):
    fields = ("bits", "crc_ok", "list_size")
    return all(np.array_equal(getattr(first, name), getattr(second, name)) for name in fields)


def polar_matrix(length):
    matrix = np.ones((1, 1), int)
    while len(matrix) < length:
        matrix = np.kron(matrix, [[1, 0], [1, 1]])
    return matrix


def crc_bits(crc, payload):
    register = crc.init
    for bit in payload:
        feedback = (register >> (crc.width - 1)) ^ int(bit)
        register = ((register << 1) ^ (crc.poly * feedback)) % (1 << crc.width)
    return [((register ^ crc.xor_out) >> i) & 1 for i in reversed(range(crc.width))]


def _next_llr(llr, decided):
    """The min-sum LLR of the next bit of u on each path, from the channel and the bits so far."""
    half = llr.shape[1] // 2
    if half == 0:
        return llr[:, 0]
    a, b = llr[:, :half], llr[:, half:]
    if decided.shape[1] < half:
        return _next_llr(np.sign(a * b) * np.minimum(abs(a), abs(b)), decided)
    left = decided[:, :half] @ polar_matrix(half) % 2
    return _next_llr(b + (1 - 2 * left) * a, decided[:, half:])


def plain_list_decode(code, soft, list_size):
    """SC-list decoding, a bit at a time. Returns the payload and whether its CRC passed."""
    llr = -soft.astype(float)
    paths, metrics = np.zeros((1, 0), int), np.zeros(1)
    for position in range(code.n):
        belief = _next_llr(np.tile(llr, (len(paths), 1)), paths)
        choices = (0,) if position in code.frozen else (0, 1)
        costs = [np.maximum(belief if bit else -belief, 0) for bit in choices]
        metrics = np.concatenate([metrics + cost for cost in costs])
        paths = np.vstack([np.c_[paths, np.full(len(paths), bit)] for bit in choices])
        best = np.argsort(metrics, kind="stable")[:list_size]
        paths, metrics = paths[best], metrics[best]
    words = paths @ polar_matrix(code.n) % 2 if code.systematic else paths
    messages = np.delete(words, code.frozen, axis=1)
    for message in messages:
        if not code.crc or list(message[code.k :]) == crc_bits(code.crc, message[: code.k]):
            return message[: code.k], True
    return messages[0, : code.k], False
