// SPDX-License-Identifier: GPL-3.0-or-later
// Reads one column of a rate-1 or parity node: its hard decisions, and then each lane's weakest
// bits, one after another.
#pragma once

#include "kernels/wide/columns.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

template <class Soft>
struct WeakBits {
    using Math = Arithmetic<Soft>;
    using Register = typename Math::Register;

    struct Survey {
        Register weakest;
        Register second_weakest; ///< Under a parity check only, as is `is_odd`.
        Register is_odd;
    };

    /// Writes the hard decisions of a node that has `Planes` positions in each of their groups.
    template <bool Parity, int Planes>
    static FASTPOLAR_INLINE Survey survey(const Register* values, int groups, Register* bits) {
        Survey found = {~Register{}, ~Register{}, {}};
        for (int group = 0; group < groups; ++group) {
            Bytes hard = {};
#pragma GCC unroll 8
            for (int p = 0; p < Planes; ++p) {
                const Register x = values[group * Planes + p];
                hard = isa::shift_in(hard, as<Bytes>(Math::is_negative(x)));
                if constexpr (Parity) {
                    found.second_weakest =
                        Min{}(found.second_weakest, Max{}(found.weakest, Math::magnitude(x)));
                    found.is_odd ^= x;
                }
                found.weakest = Min{}(found.weakest, Math::magnitude(x));
            }
            bits[group] = as<Register>(hard);
        }
        found.is_odd = Math::is_negative(found.is_odd);
        return found;
    }

    /// A position in a node, as the number of its hard decision: see `groups`.
    struct Bit {
        Register magnitude;
        Register label;
    };

    /// Rows that may hold a bit to flip.
    struct Shortlist {
        Register* magnitudes;
        Register* labels;
        int count;
    };

    /// Lists the rows that have a magnitude of at most `reach`. It overwrites `values`.
    template <int Planes>
    static FASTPOLAR_INLINE Shortlist shortlist(Register* values, int size, Register reach,
                                                Register* labels) {
        std::ptrdiff_t count = 0;
        const auto add_row = [&](int i) FASTPOLAR_INLINE_LAMBDA {
            values[count] = Math::magnitude(values[i]);
            labels[count++] = all_bytes<Register>(i + 8 - Planes);
        };
        // In a small node, the test costs more than it saves.
        if (Planes < 8 || size == 8) {
#pragma GCC unroll 8
            for (int i = 0; i < Planes; ++i) {
                add_row(i);
            }
            return {values, labels, Planes};
        }
        for (int first = 0; first < size; first += 64) {
            std::uint64_t strong = ~std::uint64_t{0};
            for (const Register* end = values + least(size, first + 64); end != values + first;
                 end -= 16) {
#pragma GCC unroll 16
                for (int i = 1; i <= 16; ++i) {
                    strong += strong + isa::all(as<Bytes>(Math::is_stronger(end[-i], reach)));
                }
            }
            for (std::uint64_t weak = ~strong; weak != 0; weak &= weak - 1) {
                add_row(first + __builtin_ctzll(weak));
            }
        }
        return {values, labels, static_cast<int>(count)};
    }

    /// Each lane's weakest bit, once it has lost the one at `used`. A lane that has none left gets
    /// a magnitude of all ones.
    template <bool IsFirst>
    static FASTPOLAR_INLINE Bit weakest(const Shortlist rows, Register used) {
        Bit best = {~Register{}, {}};
#pragma GCC unroll 2
        for (std::ptrdiff_t i = 0; i < rows.count; ++i) {
            const Register label = rows.labels[i];
            if constexpr (!IsFirst) {
                rows.magnitudes[i] |= as<Register>(label == used);
            }
            const Register lesser = Min{}(best.magnitude, rows.magnitudes[i]);
            best = {lesser, lesser == best.magnitude ? best.label : label};
        }
        return best;
    }

    /// Toggles the hard decision at each lane's label, in the lanes of `where`.
    static FASTPOLAR_INLINE void toggle(Register label, Register where, Register* bits,
                                        int groups) {
        const Bytes planes = tabulate<std::uint8_t>([](int i) { return 1 << i % 8; });
        const Bytes plane = isa::look_up(planes, as<Bytes>(label) & 7) & as<Bytes>(where);
        Bytes ahead = as<Bytes>(label) & 0xf8;
#pragma GCC unroll 2
        for (int group = 0; group < groups; ++group, ahead -= 8) {
            bits[group] ^= as<Register>(plane & as<Bytes>(ahead == 0));
        }
    }
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
