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

bool pdu_inlet::is_overrun(const pmt::pmt_t& data) {
    const std::size_t bytes = pmt::length(data) * pmt::uniform_vector_itemsize(data);
    const std::size_t waiting = nmsgs(d_in);
    return exceeds_queue(waiting, waiting * bytes);
}

void pdu_inlet::receive(const pmt::pmt_t& message) {
    try {
        if (!pmt::is_pair(message) || !is_metadata(pmt::car(message)) ||
            !pmt::is_uniform_vector(pmt::cdr(message))) {
            throw std::invalid_argument("it is no PDU, a pair of a dictionary and a vector");
        }
        if (!is_overrun(pmt::cdr(message))) {
            handle_pdu(pmt::car(message), pmt::cdr(message));
        } else {
            count_drop();
        }
    } catch (const std::exception& error) {
        if (const std::uint64_t count = ++d_rejected; is_worth_logging(count)) {
            d_logger->warn("rejected a message ({:d} so far): {:s}", count, error.what());
        }
    }
}

} // namespace gr::fastpolar
