// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/mother_code.h"

namespace fastpolar {

/// List decoding with true probabilities, which also estimates those of the codewords that it drops
/// (Yuan, Duffy and Médard, "Soft-Output Successive Cancellation List Decoding").
///
/// A dropped path stands for all the words that begin like it. Each later frozen bit is taken to
/// rule out half of them. The fast kernels cannot serve, since they keep only the likeliest word
/// behind each soft value.
class ExactList {
public:
    ExactList(const MotherCode& code, int list_size);

    /// Takes the odds of a one at each position of x, with the frozen bits at zero.
    void decode(const double* odds);

    int size() const { return static_cast<int>(lanes_); }
    std::uint8_t bit(int lane, int position) const { return bits_[position * lanes_ + lane]; }

    /// These are probabilities given the frame, and divided by exp(log_scale()). They take no
    /// account of the CRC.
    double weight(int lane) const { return weights_[lane]; }
    double dropped_weight() const { return dropped_; }
    double log_scale() const { return log_scale_; }

private:
    /// For each lane, the one in which its path entered a node.
    using Origin = std::uint16_t;

    double* values(std::ptrdiff_t size) { return &values_[size * lanes_]; }
    /// `origin` is followed by room for that of a node at each depth below.
    void decode(int start, int size, Origin* origin);
    void split(int start, int half, Origin* origin);
    void freeze(int position, const double* odds);
    void fork(int position, Origin* origin);
    void add_to_parities(int position);
    template <class T>
    void move(const Origin* origin, T* row);

    const MotherCode& code_;
    const std::ptrdiff_t lanes_;
    std::vector<bool> is_shortened_;
    std::vector<double> values_; ///< Odds. A node of n positions has rows n to 2n.
    std::vector<std::uint8_t> bits_;
    std::vector<std::uint8_t> parities_;
    std::vector<Origin> origins_;
    std::vector<double> weights_;
    std::vector<std::pair<double, int>> candidates_; ///< A weight, and twice the lane plus the bit.
    double dropped_ = 0;
    double log_scale_ = 0;
};

} // namespace fastpolar
