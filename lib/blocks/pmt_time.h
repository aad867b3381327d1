// SPDX-License-Identifier: GPL-3.0-or-later
// Numbers and times in tags and metadata, however their senders spell them.
#pragma once

#include <pmt/pmt.h>

#include <optional>

namespace gr::fastpolar {

/// A time as UHD keeps it, since one double cannot hold Unix time to the sample.
struct split_time {
    std::uint64_t whole_seconds = 0;
    double fraction = 0; ///< From 0 up to 1.

    double seconds() const { return static_cast<double>(whole_seconds) + fraction; }
    /// The one form that the USRP Sink reads.
    pmt::pmt_t to_tuple() const;
};

/// Any finite real number.
std::optional<double> number_in(const pmt::pmt_t& value);

/// Seconds, or whole seconds and a fraction in a tuple, a pair, a list or a vector.
std::optional<double> seconds_in(const pmt::pmt_t& value);

/// The same, if it is a time that a radio's clock can show.
std::optional<split_time> time_in(const pmt::pmt_t& value);

} // namespace gr::fastpolar
