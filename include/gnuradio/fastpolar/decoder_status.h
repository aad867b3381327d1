// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The counters that every decoding block has.
#pragma once

#include <gnuradio/fastpolar/api.h>

#include <cstdint>
#include <map>
#include <string>

namespace gr::fastpolar {

/// \brief What a decoding block can tell.
///
/// Any thread may ask while the flowgraph runs, and the counters run on through a stop and a start.
class FASTPOLAR_API decoder_status {
public:
    virtual ~decoder_status() = default;

    /// Frames decoded so far, right or wrong.
    virtual std::uint64_t frames() const = 0;
    /// Those of them in which no path passed the CRC.
    virtual std::uint64_t crc_failures() const = 0;
    /// For each stage's list size, the frames that it answered. Failures count at the largest.
    virtual std::map<int, std::uint64_t> frames_by_list_size() const = 0;
    /// The instruction set in use.
    virtual std::string isa() const = 0;
    /// Whether every stage runs generated code.
    virtual bool unrolled() const = 0;
};

} // namespace gr::fastpolar
