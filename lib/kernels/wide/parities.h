// SPDX-License-Identifier: GPL-3.0-or-later
// What each path of a wide list has gathered for the check bits that are yet to come.
// generic/parities.h defines it.
#pragma once

#include "kernels/wide/mover.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

template <class Soft, int FixedColumns>
class Parities {
    using Math = Arithmetic<Soft>;
    using Register = typename Math::Register;
    using Rows = Columns<Register>;

public:
    FASTPOLAR_INLINE Parities(const Checks& checks, Count<FixedColumns> columns)
        : columns_(columns),
          steps_(checks.steps), words_{static_cast<Register*>(checks.parities), {checks.words}},
          next_words_{words_[columns], words_.stride} {}

    /// Takes in a node's decision.
    FASTPOLAR_OUTLINE void follow(Rows decision, int size) {
        const Rows old = words_;
        const Rows next = next_words_;
        const std::uint8_t* steps = steps_;
        with_constant<8>(size, [&](auto planes) FASTPOLAR_INLINE_LAMBDA {
            for (int c = 0, columns = columns_; c < columns; ++c) {
                through(decision[c], old, columns, [&](const auto& moved) FASTPOLAR_INLINE_LAMBDA {
                    for (std::ptrdiff_t word = 0; word < old.stride; ++word) {
                        next[c][word] = moved[word] ^ toggled<planes>(decision[c] + origin_rows,
                                                                      planes < 8 ? 1 : size / 8,
                                                                      steps + word * size);
                    }
                });
            }
        });
        steps_ += old.stride * size;
        std::swap(words_, next_words_);
    }

    /// Calls `take` with each column and its values of the next check bit.
    template <class Take>
    FASTPOLAR_INLINE void check(Take take) {
        const Rows words = words_;
        const std::ptrdiff_t own_word = steps_[0];
        const auto own_mask = all_bytes<Register>(steps_[1]);
        const std::uint8_t* steps = steps_ + 2;
        for (int c = 0, columns = columns_; c < columns; ++c) {
            const auto bit = as<Register>((words[c][own_word] & own_mask) != 0);
            for (std::ptrdiff_t word = 0; word < words.stride; ++word) {
                words[c][word] ^= bit & all_bytes<Register>(steps[word]);
            }
            take(c, bit);
        }
        steps_ = steps + words.stride;
    }

    /// Writes the codeword of the checks in a coset node, and gives the values their signs.
    FASTPOLAR_OUTLINE void enter_coset(Rows in, int size, Rows coset) {
        for (int c = 0; c < columns_; ++c) {
            *coset[c] = Register{};
        }
        for (int checks = *steps_++; checks > 0; --checks) {
            const auto codeword = all_bytes<Register>(coset_rows[*steps_++] << (8 - size));
            check([&](int c, Register bit)
                      FASTPOLAR_INLINE_LAMBDA { *coset[c] ^= bit & codeword; });
        }
        for (int c = 0, columns = columns_; c < columns; ++c) {
            Register planes = *coset[c];
            for (int i = size - 1; i >= 0; --i, planes += planes) {
                in[c][i] = Math::negate_where(in[c][i], planes);
            }
        }
    }

    FASTPOLAR_OUTLINE void leave_coset(Rows coset, int size, Rows decision) {
        follow(decision, size);
        for (int c = 0, columns = columns_; c < columns; ++c) {
            through(decision[c], coset, columns, [&](const auto& moved) FASTPOLAR_INLINE_LAMBDA {
                decision[c][origin_rows] ^= moved[0];
            });
        }
    }

private:
    template <int Planes>
    static FASTPOLAR_INLINE Register toggled(const Register* bits, int groups,
                                             const std::uint8_t* steps) {
        Register sum = {};
        for (int group = 0; group < groups; ++group, steps += Planes) {
            Register planes = bits[group];
#pragma GCC unroll 8
            for (int i = Planes - 1; i >= 0; --i) {
                sum ^= Math::is_negative(planes) & all_bytes<Register>(steps[i]);
                planes += planes;
            }
        }
        return sum;
    }

    const Count<FixedColumns> columns_;
    const std::uint8_t* steps_;
    Rows words_;
    Rows next_words_;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
