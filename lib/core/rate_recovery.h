// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/mother_code.h"

namespace fastpolar {

/// Puts received soft values at their places in the mother codeword.
class RateRecovery {
public:
    explicit RateRecovery(const MotherCode& code);

    /// False where the received values already are the mother frame.
    bool is_needed() const { return is_needed_; }

    /// `mother` has max(length, 64) values, and holds zeros where nothing is ever sent. Repeated
    /// bits add up, and a short frame is repeated to fill it.
    void recover(const float* received, float* mother) const;

    /// The positions that are sent at least once, rising.
    std::vector<int> positions_sent() const;

private:
    struct Move {
        int from;
        int to;
    };

    const MotherCode& code_;
    bool is_needed_;
    std::vector<Move> firsts_;
    std::vector<Move> repeats_;
};

} // namespace fastpolar
