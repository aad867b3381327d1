// SPDX-License-Identifier: GPL-3.0-or-later
// An LDPC code and its systematic encoder. These are baselines to compare polar codes with.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace fastpolar::ldpc {

/// Lists of codeword positions, end to end.
struct Rows {
    std::vector<int> positions;
    std::vector<int> ends; ///< Of each list in `positions`.
};

class Code {
public:
    /// Each row of `equations` sets its last position to the parity of its others, which are
    /// payload or were set by an earlier row. The positions that none sets carry the payload.
    /// Throws std::invalid_argument if a row is empty or a position out of range.
    Code(int n, Rows checks, Rows equations);

    int n() const { return n_; }
    int k() const { return static_cast<int>(payload_positions_.size()); }
    const Rows& checks() const { return checks_; }
    const std::vector<int>& payload_positions() const { return payload_positions_; }

    /// Takes ceil(k / 8) bytes for each frame, MSB first, and writes n bytes, a bit each.
    void encode(const std::uint8_t* payloads, std::size_t frames, std::uint8_t* words) const;

private:
    int n_;
    Rows checks_;
    Rows equations_;
    std::vector<int> payload_positions_;
};

} // namespace fastpolar::ldpc
