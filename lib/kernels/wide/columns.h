// SPDX-License-Identifier: GPL-3.0-or-later
// How a wide list lies in memory. Its rows take several registers, so it is cut into *columns* of
// one register's lanes, and each column keeps its rows together.
#pragma once

#include "kernels/vector/arithmetic.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

/// A number that the compiler knows, unless `Fixed` is zero.
template <int Fixed>
struct Count {
    std::ptrdiff_t value;

    FASTPOLAR_INLINE operator std::ptrdiff_t() const {
        return Fixed != 0 ? Fixed : value;
    } // NOLINT(*-explicit-*)
};

template <class Register, int FixedStride = 0>
struct Columns {
    Register* first;
    Count<FixedStride> stride; ///< Registers from one column to the next.

    FASTPOLAR_INLINE Register* operator[](std::ptrdiff_t column) const {
        return first + column * stride;
    }
    FASTPOLAR_INLINE Columns from_row(std::ptrdiff_t row) const { return {first + row, stride}; }
};

/// Hands out scratch memory. A copy hands out the same again, as a node's children do in turn.
template <class Register, int FixedColumns>
struct Scratch {
    Register* free;
    Count<FixedColumns> columns;

    template <int FixedRows = 0>
    FASTPOLAR_INLINE Columns<Register, FixedRows> take(std::ptrdiff_t rows = FixedRows) {
        free += rows * columns;
        return {free - rows * columns, {rows}};
    }
};

/// A byte of hard decisions holds eight positions, the first at the bottom. A node of fewer has
/// them at the top, and zeros below.
constexpr int groups(int size) { return most(1, size / 8); }

template <class Register>
FASTPOLAR_INLINE Register all_bytes(int x) {
    return as<Register>(splat(static_cast<std::uint8_t>(x)));
}

/// Calls `body` with a power of two up to `Limit` as a constant, and with `Limit` for any larger.
template <int Limit, class Body>
FASTPOLAR_INLINE void with_constant(int size, Body body) {
    if constexpr (Limit > 1) {
        if (size < Limit) {
            return with_constant<Limit / 2>(size, body);
        }
    }
    body(std::integral_constant<int, Limit>{});
}

/// The fold of all lanes.
template <class Function, class Register>
FASTPOLAR_INLINE Register fold_lanes(Function function, Register x) {
    return fold_within<sizeof(x[0]), width>(function, x);
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
