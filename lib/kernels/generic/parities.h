// SPDX-License-Identifier: GPL-3.0-or-later
// What each path has gathered for the check bits that are yet to come.
#pragma once

#include "kernels/generic/arithmetic.h"

namespace fastpolar::kernels::generic {

/// `Lanes` is a number, or a constant.
template <class Lanes>
class Parities {
public:
    Parities(const Checks& checks, Lanes lanes)
        : words_(checks.words), lanes_(lanes), steps_(checks.steps),
          rows_(static_cast<std::uint8_t*>(checks.parities)) {}

    int words() const { return words_; }
    std::uint8_t* row(int word) const { return rows_ + word * lanes_; }

    /// Takes in a node's hard decisions.
    void add(const std::uint8_t* bits, int size) {
        for (int word = 0; word < words_; ++word) {
            for (int i = 0; i < size; ++i, ++steps_) {
                for (int lane = 0; lane < lanes_; ++lane) {
                    row(word)[lane] ^= bits[i * lanes_ + lane] * *steps_;
                }
            }
        }
    }

    /// Writes each lane's value of the next check bit.
    void check(std::uint8_t* bits) {
        for (int lane = 0; lane < lanes_; ++lane) {
            bits[lane] = (row(steps_[0])[lane] & steps_[1]) != 0;
        }
        steps_ += 2;
        add(bits, 1);
    }

    /// Writes each lane's codeword of the checks in a coset node, and gives the values their signs.
    template <class Soft>
    void enter_coset(Soft* values, int size, std::uint8_t* coset, std::uint8_t* scratch) {
        std::fill_n(coset, lanes_, 0);
        for (int checks = *steps_++; checks > 0; --checks) {
            const std::uint8_t codeword = coset_rows[*steps_++];
            check(scratch);
            for (int lane = 0; lane < lanes_; ++lane) {
                coset[lane] ^= scratch[lane] * codeword;
            }
        }
        for (std::ptrdiff_t i = 0; i < size * lanes_; ++i) {
            values[i] = negated_if(bit_of(coset, i) != 0, values[i]);
        }
    }

    void leave_coset(const std::uint8_t* coset, int size, std::uint8_t* bits) const {
        for (std::ptrdiff_t i = 0; i < size * lanes_; ++i) {
            bits[i] ^= bit_of(coset, i);
        }
    }

private:
    int bit_of(const std::uint8_t* coset, std::ptrdiff_t i) const {
        return (coset[i % lanes_] >> i / lanes_) & 1;
    }

    int words_;
    Lanes lanes_;
    const std::uint8_t* steps_;
    std::uint8_t* rows_;
};

} // namespace fastpolar::kernels::generic
