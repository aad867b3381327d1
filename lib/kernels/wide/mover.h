// SPDX-License-Identifier: GPL-3.0-or-later
// Applies an origin to a wide list. Survivors keep their parents' order, so an origin never falls
// from one lane to the next, and a column reads only a few neighbouring blocks of the older rows.
#pragma once

#include "kernels/wide/columns.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

/// An origin takes two rows, which say where in an older row each byte lies.
enum OriginRow { block_row, offset_row, origin_rows };

constexpr int blocks_per_column = width / block;

template <class Register>
FASTPOLAR_INLINE void set_unmoved(Register* origin, int column) {
    origin[block_row] = as<Register>(iota<std::uint8_t>() / block +
                                     static_cast<std::uint8_t>(column * blocks_per_column));
    origin[offset_row] = as<Register>(iota<std::uint8_t>() % block);
}

/// One column's origin as plain lane numbers.
template <class Register>
FASTPOLAR_INLINE void write_lanes(const Register* origin, std::uint16_t* lanes) {
    constexpr int lane_bytes = sizeof(Register{}[0]);
    using Lanes __attribute__((vector_size(2 * width / lane_bytes))) = std::uint16_t;
    const Lanes bytes = __builtin_convertvector(origin[block_row] & 0xff, Lanes) * block +
                        __builtin_convertvector(origin[offset_row] & 0xff, Lanes);
    const Lanes numbers = bytes / lane_bytes;
    std::memcpy(lanes, &numbers, sizeof numbers);
}

template <class Rows>
FASTPOLAR_INLINE const char* block_address(Rows rows, unsigned number) {
    return reinterpret_cast<const char*>(rows[number / blocks_per_column]) +
           number % blocks_per_column * block;
}

/// What one block of the older rows gives to a column.
struct Window {
    Bytes control;
    const char* rows;

    FASTPOLAR_INLINE Bytes operator[](std::ptrdiff_t row) const {
        return isa::look_up(isa::load_block(rows + row * width), control);
    }
};

/// Reads rows through `Windows` windows, which stay in registers.
template <class Register, int Windows>
struct Mover {
    Window windows[Windows];

    FASTPOLAR_INLINE Register operator[](std::ptrdiff_t row) const {
        Bytes out = {};
#pragma GCC unroll 8
        for (int i = 0; i < Windows; ++i) {
            out |= windows[i][row];
        }
        return as<Register>(out);
    }
};

/// A window for each block that any of a column's paths comes from.
template <class Register>
class ExactMover {
public:
    template <class Rows>
    // NOLINTNEXTLINE(*-member-init): `count` of them are set
    FASTPOLAR_INLINE ExactMover(const Register* origin, Rows from) {
        const auto* blocks = reinterpret_cast<const std::uint8_t*>(origin + block_row);
        for (int at = 0; at < width; ++count) {
            const auto is_inside = as<Bytes>(as<Bytes>(origin[block_row]) == blocks[at]);
            windows_[count] = {as<Bytes>(origin[offset_row]) | ~is_inside,
                               block_address(from, blocks[at])};
            at += __builtin_popcountll(isa::top_bits(is_inside));
        }
    }

    FASTPOLAR_INLINE Register operator[](std::ptrdiff_t row) const {
        Bytes out = windows_[0][row];
        for (int i = 1; i < count; ++i) {
            out |= windows_[i][row];
        }
        return as<Register>(out);
    }

    template <int Windows>
    FASTPOLAR_INLINE Mover<Register, Windows> in_registers() const {
        Mover<Register, Windows> mover;
#pragma GCC unroll 8
        for (int i = 0; i < Windows; ++i) {
            mover.windows[i] = windows_[i];
        }
        return mover;
    }

    int count = 0;

private:
    Window windows_[width];
};

/// A window for each of the blocks from `first` on.
template <int Windows, class Register, class Rows>
FASTPOLAR_INLINE Mover<Register, Windows> neighbours(const Register* origin, Rows from, int first) {
    const Bytes blocks = as<Bytes>(origin[block_row]) - static_cast<std::uint8_t>(first);
    const Bytes index =
        as<Bytes>(as<Reg<std::uint16_t>>(blocks) << 4) | as<Bytes>(origin[offset_row]);
    Mover<Register, Windows> mover;
#pragma GCC unroll 8
    for (int i = 0; i < Windows; ++i) {
        mover.windows[i] = {isa::confine(index ^ static_cast<std::uint8_t>(i * block)),
                            i < blocks_per_column
                                ? block_address(from, first + i)
                                : mover.windows[i - blocks_per_column].rows + from.stride * width};
    }
    return mover;
}

/// Calls `body` with the rows of `from` as one column's paths see them, given its `origin`. For a
/// few rows, spare windows cost less than a mispredicted branch.
template <class Register, class Rows, class Body>
FASTPOLAR_INLINE void through(const Register* origin, Rows from, int columns, Body body) {
    // On average a column reads as many lanes as it has, which straddle one block more.
    constexpr int usual = most(4, blocks_per_column + 2);
    constexpr int shortest = wide_row_bytes / block;
    const int last_start = columns * blocks_per_column - usual;
    const auto* blocks = reinterpret_cast<const std::uint8_t*>(origin + block_row);
    if (usual > shortest && last_start < 0) {
        body(neighbours<shortest>(origin, from, 0));
    } else if (last_start == 0 || blocks[width - 1] - blocks[0] < usual) {
        body(neighbours<usual>(origin, from, least(blocks[0], last_start)));
    } else {
        body(ExactMover<Register>(origin, from));
    }
}

/// The same for many rows, with no window to spare.
template <int Windows = 1, class Register, class Body>
FASTPOLAR_INLINE void through_exactly(const ExactMover<Register>& mover, Body body) {
    if constexpr (Windows > 5) {
        body(mover);
    } else if (mover.count == Windows) {
        body(mover.template in_registers<Windows>());
    } else {
        through_exactly<Windows + 1>(mover, body);
    }
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
