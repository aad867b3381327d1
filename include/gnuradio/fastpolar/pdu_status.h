// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The queue limit and the counters of the blocks that take PDUs.
#pragma once

#include <gnuradio/fastpolar/api.h>

#include <cstddef>
#include <cstdint>

namespace gr::fastpolar {

/// GNU Radio's message queues have no bound, so the PDU blocks drop their oldest PDUs once about
/// this many bytes are waiting.
constexpr std::size_t default_max_queue_bytes = std::size_t{256} << 20;

/// What became of the messages that gave no output. Any thread may ask.
class FASTPOLAR_API pdu_status {
public:
    virtual ~pdu_status() = default;

    /// Messages that were no PDU, or had the wrong type or length.
    virtual std::uint64_t rejected() const = 0;
    /// PDUs that came faster than the block could take them.
    virtual std::uint64_t dropped() const = 0;
};

} // namespace gr::fastpolar
