// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The Polar Code block, in the C++ that GNU Radio Companion writes.
#pragma once

#include <gnuradio/fastpolar/api.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace gr::fastpolar {

/// \brief A code with the attributes that a flowgraph's fields use, such as `code.n`.
///
/// GRC gives each variable a getter and a setter, and knows only a few types for them. To those,
/// this is a string: the code's fingerprint.
class grc_code {
public:
    /// \brief Checks the code.
    /// \param its_fingerprint Its fingerprint, as Python computes it.
    /// \param spec The code that GRC made while it generated.
    /// \throws std::invalid_argument naming a fault in `spec`.
    grc_code(std::string its_fingerprint, ::fastpolar::CodeSpec spec)
        : code(std::move(spec)), fingerprint(std::move(its_fingerprint)) {}

    /// For the flowgraph's getter.
    operator std::string() const { return fingerprint; }

    /// \brief For the flowgraph's setter.
    /// \throws std::invalid_argument unless `wanted` is this code's fingerprint.
    grc_code& operator=(const std::string& wanted) {
        if (wanted != fingerprint) {
            throw std::invalid_argument("a flowgraph's polar code is fixed; generate it again");
        }
        return *this;
    }

    const Code code;                                ///< What the blocks take.
    const std::string fingerprint;                  ///< Two ends of a link need the same.
    const int n = code.n();                         ///< Bits sent in a frame.
    const int k = code.k();                         ///< Payload bits in a frame.
    const int mother_length = code.spec().length;   ///< The length of u and x.
    const double rate = static_cast<double>(k) / n; ///< The CRC does not count.
};

} // namespace gr::fastpolar
