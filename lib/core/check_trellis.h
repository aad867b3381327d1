// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/packed_bits.h"

#include <fastpolar/code.h>

#include <string>

namespace fastpolar {

/// The bits of u that depend on earlier ones, by checks or by a convolution, as a decoder follows
/// them. Each has an *equation*: a set of positions that ends with its own, and adds up to zero.
///
/// Equations are combined until no two start at the same position. Then the fewest possible are
/// open at any place (Kschischang and Sorokine, "On the Trellis Structure of Block Codes"), and
/// each open one takes one bit of a path's parities.
class CheckTrellis {
public:
    explicit CheckTrellis(const CodeSpec& spec);

    /// A letter for each position of u, as `plan_tree` takes them.
    const std::string& roles() const { return roles_; }
    /// Bytes of parities. It is zero for a plain code.
    int words() const { return words_; }
    /// The parities that a one at this position toggles.
    const std::uint8_t* toggles(std::ptrdiff_t position) const {
        return toggles_.data() + position * words_;
    }
    /// The bit of the parities that a check position must equal.
    int parity_of(int position) const { return parity_of_[position]; }

    /// `kernels::Checks::steps`, which are the same for every plan of the code.
    std::vector<std::uint8_t> kernel_steps() const;

private:
    struct Equation {
        std::vector<Word> positions;
        int first;
        int last;
    };

    std::vector<Equation> shortest(std::vector<Equation> equations);
    void share_parities(const std::vector<Equation>& equations);
    void add_steps(const char*& plan, int start, int size, std::vector<std::uint8_t>& steps) const;
    void add_check(int position, std::vector<std::uint8_t>& steps) const;
    void add_toggles(int start, int size, std::vector<std::uint8_t>& steps) const;
    static std::vector<Equation> equations_of(const CodeSpec& spec);

    std::string roles_;
    int words_ = 0;
    std::vector<std::uint8_t> toggles_;
    std::vector<int> parity_of_;
};

} // namespace fastpolar
