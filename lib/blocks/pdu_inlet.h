// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/fastpolar/pdu_status.h>

#include <atomic>
#include <deque>

namespace gr::fastpolar {

/// A block's port `in`, which no message can stop: an exception in a handler would end its thread.
class pdu_inlet : virtual public gr::block, virtual public pdu_status {
public:
    std::uint64_t rejected() const override { return d_rejected; }
    std::uint64_t dropped() const override { return d_dropped; }

protected:
    explicit pdu_inlet(std::size_t max_queue_bytes);

    /// `metadata` is a dictionary and `data` a uniform vector. Throws to reject them.
    virtual void handle_pdu(const pmt::pmt_t& metadata, const pmt::pmt_t& data) = 0;

    /// Throws unless `data` is one or more frames of `size` entries.
    static std::size_t whole_frames(const pmt::pmt_t& data, std::size_t size);

    /// Whether this many PDUs, with this much data in all, are more than may wait.
    bool exceeds_queue(std::size_t pdus, std::size_t bytes) const;
    void count_drop();

private:
    void receive(const pmt::pmt_t& first);
    void admit(const pmt::pmt_t& message);
    pmt::pmt_t take_next();
    void count_rejection(const char* cause);

    const pmt::pmt_t d_in = pmt::mp("in");
    const std::size_t d_max_queue_bytes;
    std::deque<pmt::pmt_t> d_waiting;
    std::size_t d_waiting_bytes = 0;
    std::atomic<std::uint64_t> d_rejected{0};
    std::atomic<std::uint64_t> d_dropped{0};
};

} // namespace gr::fastpolar
