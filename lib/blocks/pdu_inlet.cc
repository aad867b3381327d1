// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pdu_inlet.h"

#include <stdexcept>

namespace gr::fastpolar {
namespace {

/// About what a queued PDU takes beside its data.
constexpr std::size_t pdu_overhead_bytes = 256;

/// The first few, then ever more rarely, so that a flood does not fill the log.
bool is_worth_logging(std::uint64_t count) { return count <= 8 || (count & (count - 1)) == 0; }

/// Nil, or a list of pairs: pmt::is_dict() looks at the first entry only.
bool is_metadata(pmt::pmt_t entries) {
    while (pmt::is_pair(entries) && pmt::is_pair(pmt::car(entries))) {
        entries = pmt::cdr(entries);
    }
    return pmt::is_null(entries);
}

std::size_t data_bytes(const pmt::pmt_t& pdu) {
    return pmt::length(pmt::cdr(pdu)) * pmt::uniform_vector_itemsize(pmt::cdr(pdu));
}

} // namespace

pdu_inlet::pdu_inlet(std::size_t max_queue_bytes) : d_max_queue_bytes(max_queue_bytes) {
    message_port_register_in(d_in);
    set_msg_handler(d_in, [this](const pmt::pmt_t& message) { receive(message); });
}

std::size_t pdu_inlet::whole_frames(const pmt::pmt_t& data, std::size_t size) {
    const std::size_t length = pmt::length(data);
    if (length == 0 || length % size != 0) {
        throw std::invalid_argument("its length is " + std::to_string(length) +
                                    "; it must be one or more frames of " + std::to_string(size));
    }
    return length / size;
}

bool pdu_inlet::exceeds_queue(std::size_t pdus, std::size_t bytes) const {
    return d_max_queue_bytes != 0 && bytes + pdus * pdu_overhead_bytes > d_max_queue_bytes;
}

void pdu_inlet::count_drop() {
    if (const std::uint64_t count = ++d_dropped; is_worth_logging(count)) {
        d_logger->warn("PDUs come faster than they are handled; {:d} dropped so far", count);
    }
}

void pdu_inlet::count_rejection(const char* cause) {
    if (const std::uint64_t count = ++d_rejected; is_worth_logging(count)) {
        d_logger->warn("rejected a message ({:d} so far): {:s}", count, cause);
    }
}

void pdu_inlet::admit(const pmt::pmt_t& message) {
    if (!pmt::is_pair(message) || !is_metadata(pmt::car(message)) ||
        !pmt::is_uniform_vector(pmt::cdr(message))) {
        count_rejection("it is no PDU, a pair of a dictionary and a vector");
        return;
    }
    d_waiting.push_back(message);
    d_waiting_bytes += data_bytes(message);
    // The oldest is about to be handled, and does not count as waiting.
    while (exceeds_queue(d_waiting.size() - 1, d_waiting_bytes - data_bytes(d_waiting.front()))) {
        take_next();
        count_drop();
    }
}

pmt::pmt_t pdu_inlet::take_next() {
    pmt::pmt_t pdu = std::move(d_waiting.front());
    d_waiting.pop_front();
    d_waiting_bytes -= data_bytes(pdu);
    return pdu;
}

// GNU Radio's queue can be emptied under its lock but not measured, so PDUs wait in ours.
void pdu_inlet::receive(const pmt::pmt_t& first) {
    admit(first);
    while (!d_waiting.empty()) {
        while (const pmt::pmt_t message = delete_head_nowait(d_in)) {
            admit(message);
        }
        const pmt::pmt_t pdu = take_next();
        try {
            handle_pdu(pmt::car(pdu), pmt::cdr(pdu));
        } catch (const std::exception& error) {
            count_rejection(error.what());
        }
    }
}

} // namespace gr::fastpolar
