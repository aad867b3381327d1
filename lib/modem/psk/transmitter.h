// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/format.h"
#include "modem/weighted_sum.h"

#include <fastpolar/encoder.h>

namespace fastpolar::modem {

/// Turns payloads into bursts, a section at a time: a burst of a low-rate code can be very long.
class Transmitter {
public:
    static constexpr int max_payload_bytes = modem::max_payload_bytes;

    /// Throws std::invalid_argument for a bad `sps` or `pad_to`. Silence fills each burst up to a
    /// multiple of `pad_to` samples, unless that is 0.
    Transmitter(const Code& code, Modulation modulation, int sps, int pad_to = 0);

    /// Throws std::invalid_argument unless a payload can be this long.
    static void check_length(std::size_t payload_bytes);

    /// The length of the burst of such a payload.
    std::int64_t samples_for(int payload_bytes) const;

    /// Begins a burst, in place of what is left of the last.
    void start(const Bytes& payload);
    /// Samples of the burst that are yet to be read.
    std::int64_t remaining() const { return remaining_; }
    /// Writes up to `room` samples, and returns how many.
    std::int64_t read(Sample* out, std::int64_t room);

private:
    Samples next_symbols();
    void shape(const Samples& symbols);

    Encoder encoder_;
    Encoder header_encoder_{header_code()};
    Modulation modulation_;
    int sps_;
    int pad_to_;
    std::vector<Terms> filters_; ///< One for each sample of a symbol.

    Header header_;
    Bytes message_;
    int next_frame_ = 0;
    Samples symbols_; ///< Those whose pulses are not over yet.
    Samples samples_;
    std::size_t samples_read_ = 0;
    std::int64_t remaining_ = 0;
};

} // namespace fastpolar::modem
