# SPDX-License-Identifier: GPL-3.0-or-later
"""The product against the published files themselves, for those who have them.

The other tests hold the product to `checked_digests` and `published_rates`, and need no files.
"""

import csv
import json

import numpy as np
from checked_digests import (
    GAUSSIAN_256,
    GAUSSIAN_SIGMA,
    ISTC_CASES,
    NR_CODEWORDS,
    NR_TABLES,
    digest,
    gaussian_256,
)
from published_rates import PUBLISHED, Published

from fastpolar import Encoder, PolarCode
from fastpolar.ldpc import LdpcCode


def test_the_5g_tables_and_vectors(shared_data):
    _, *tables = json.loads((shared_data / "nr-tables.json").read_text()).values()
    assert list(map(digest, tables)) == NR_TABLES
    seen = set()
    for row in map(json.loads, (shared_data / "nr-vectors.jsonl").read_text().splitlines()):
        seen.add(arguments := (row["n"], row["k"], row["link"], row["rnti"]))
        word = Encoder(PolarCode.nr(*arguments)).encode(list(map(int, row["payload"])))
        assert "".join(map(str, word)) == row["codeword"], row
    assert seen == set(NR_CODEWORDS)


def matrix_in_order_seen_from(code, bit):
    """Colours bits and checks by their surroundings, one bit being marked, and sorts by colour."""

    def scrambled(x):
        x = (x ^ x >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        return x ^ x >> np.uint64(27)

    checks = np.array(code.checks)
    bits = np.ones(code.n, np.uint64)
    bits[bit] = 2
    for _ in range(6):
        rows = scrambled(scrambled(bits)[checks].sum(axis=1))
        np.add.at(bits, checks, rows[:, None])
    return np.sort(np.argsort(np.argsort(bits))[checks[np.argsort(rows)]], axis=1)


def test_the_ldpc_matrices_are_the_standards(shared_data):
    tables = json.loads((shared_data / "ldpc-802.11n-1944.json").read_text())
    for rate in ("1/2", "2/3", "3/4", "5/6"):
        blocks = [[np.roll(np.eye(81), s, axis=1) * (s >= 0) for s in row] for row in tables[rate]]
        expected = [np.flatnonzero(row).tolist() for row in np.block(blocks)]
        assert LdpcCode.standard(f"802.11n-{rate}").checks == expected
    ours, published = (
        LdpcCode.standard("802.3an"),
        LdpcCode.load(shared_data / "ldpc-802.3an.alist"),
    )
    expected = matrix_in_order_seen_from(published, 0)
    # The 64 bits of a symbol are alike, so one of each is enough.
    assert any(
        np.array_equal(matrix_in_order_seen_from(ours, bit), expected) for bit in range(0, 2048, 64)
    )


def test_aff3cts_error_rates_contest_entry_and_order(shared_data):
    kinds = Published.__annotations__
    rows = csv.DictReader((shared_data / "reference-fer.csv").read_text().splitlines())
    assert set(PUBLISHED) <= {tuple(kinds[name](row[name] or 0) for name in kinds) for row in rows}

    lines = (shared_data / "istc25.csv").read_text().split()[1:]
    assert digest([list(map(float, line.split(",")[:5])) for line in lines]) == ISTC_CASES

    _, _, sigma, *best_first = (shared_data / "aff3ct-N256.pc").read_text().split()
    assert float(sigma) == GAUSSIAN_SIGMA
    for k in GAUSSIAN_256:
        assert len(set(gaussian_256(k).frozen) - set(map(int, best_first[k:]))) <= 2
