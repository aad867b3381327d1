// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/format.h"

namespace fastpolar::modem::gmsk {

/// Turns payloads into the bursts that a node's radio chip would send.
class Transmitter {
public:
    static constexpr int max_payload_bytes = gmsk::max_payload_bytes;

    /// `sps` need not be whole. Silence fills each burst up to a multiple of `pad_to` samples,
    /// unless that is 0. Throws std::invalid_argument for a bad argument.
    explicit Transmitter(double sps, int pad_to = 0);

    /// Throws std::invalid_argument unless a payload can be this long.
    static void check_length(std::size_t payload_bytes) { size_for(payload_bytes); }

    /// The length of the burst of such a payload.
    std::int64_t samples_for(int payload_bytes) const;

    /// Begins a burst, in place of what is left of the last.
    void start(const Bytes& payload);
    /// Samples of the burst that are yet to be read.
    std::int64_t remaining() const { return end_ - next_; }
    /// Writes up to `room` samples, and returns how many.
    std::int64_t read(Sample* out, std::int64_t room);

private:
    Sample sample_at(double time) const;

    double sps_;
    int pad_to_;
    Levels bits_;
    std::vector<float> turns_before_; ///< For each bit: the quarter turns of all before it.
    std::int64_t next_ = 0;
    std::int64_t end_ = 0;
};

} // namespace fastpolar::modem::gmsk
