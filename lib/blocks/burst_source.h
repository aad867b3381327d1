// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/pdu_inlet.h"
#include "blocks/pmt_time.h"
#include "modem/sending.h"

#include <algorithm>
#include <deque>
#include <utility>

namespace gr::fastpolar {

/// The block around any transmitter.
///
/// Handlers and work() run in the block's one thread, so the queue needs no lock.
template <class Interface, class Transmitter>
class burst_source : public Interface, public pdu_inlet {
public:
    burst_source(const char* name, const Transmitter& transmitter, std::size_t max_queue_bytes)
        : gr::block(name, io_signature::make(0, 0, 0),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          pdu_inlet(max_queue_bytes), d_idle(transmitter), d_transmitter(transmitter) {
        // A tagged-stream block waits until a whole burst is in its input buffer.
        const std::int64_t longest = d_idle.samples_for(Transmitter::max_payload_bytes);
        set_min_output_buffer(0, static_cast<long>(std::min(2 * longest, most_buffer_samples)));
    }

    std::uint64_t packets() const override { return d_packets; }

    std::vector<gr_complex> burst(const std::vector<std::uint8_t>& payload) const override {
        return ::fastpolar::modem::whole_burst(d_idle, payload);
    }

    int general_work(int room, gr_vector_int& /*available*/, gr_vector_const_void_star& /*inputs*/,
                     gr_vector_void_star& outputs) override {
        auto* out = static_cast<gr_complex*>(outputs[0]);
        int written = 0;
        while (written < room && (d_transmitter.remaining() > 0 || !d_queue.empty())) {
            if (d_transmitter.remaining() == 0) {
                start_burst(nitems_written(0) + written);
            }
            written += static_cast<int>(d_transmitter.read(out + written, room - written));
            if (d_transmitter.remaining() == 0) {
                add_item_tag(0, nitems_written(0) + written - 1, d_end_key, pmt::PMT_T);
                ++d_packets;
            }
        }
        return written;
    }

private:
    /// 64 MB. Only a code of very low rate, or hundreds of samples a symbol, could use more.
    static constexpr std::int64_t most_buffer_samples = 1 << 23;

    struct waiting_pdu {
        pmt::pmt_t metadata;
        ::fastpolar::modem::Bytes payload;
    };

    void handle_pdu(const pmt::pmt_t& metadata, const pmt::pmt_t& data) override {
        if (!pmt::is_u8vector(data)) {
            throw std::invalid_argument("its data must be bytes (a u8vector)");
        }
        Transmitter::check_length(pmt::length(data));
        d_queue.push_back({with_uhd_time(metadata), pmt::u8vector_elements(data)});
        d_queued_bytes += pmt::length(data);
        while (d_queue.size() > 1 && exceeds_queue(d_queue.size(), d_queued_bytes)) {
            take_oldest();
            count_drop();
        }
    }

    /// Any other form of `tx_time` would end the USRP Sink's thread.
    pmt::pmt_t with_uhd_time(const pmt::pmt_t& metadata) {
        const pmt::pmt_t value = pmt::dict_ref(metadata, d_time_key, pmt::PMT_NIL);
        if (pmt::is_null(value)) {
            if (d_has_timed_bursts && !std::exchange(d_has_named_the_mix, true)) {
                d_logger->info("PDUs with and without tx_time are mixed: a USRP Sink must then "
                               "have no TSB tag name, or it keeps the last time");
            }
            return pmt::dict_delete(metadata, d_time_key);
        }
        const auto time = time_in(value);
        if (!time) {
            throw std::invalid_argument("its tx_time is " + pmt::write_string(value).substr(0, 60) +
                                        "; it must be seconds from 0 on, as a number or as whole "
                                        "seconds and a fraction");
        }
        d_has_timed_bursts = true;
        return pmt::dict_add(metadata, d_time_key, time->to_tuple());
    }

    waiting_pdu take_oldest() {
        waiting_pdu pdu = std::move(d_queue.front());
        d_queue.pop_front();
        d_queued_bytes -= pdu.payload.size();
        return pdu;
    }

    void start_burst(std::uint64_t offset) {
        const waiting_pdu pdu = take_oldest();
        d_transmitter.start(pdu.payload);
        add_item_tag(0, offset, d_start_key, pmt::PMT_T);
        add_item_tag(0, offset, d_length_key, pmt::from_long(d_transmitter.remaining()));
        for (pmt::pmt_t rest = pdu.metadata; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
            const pmt::pmt_t key = pmt::caar(rest);
            if (pmt::is_symbol(key) && key != d_start_key && key != d_end_key &&
                key != d_length_key) {
                add_item_tag(0, offset, key, pmt::cdar(rest));
            }
        }
    }

    const pmt::pmt_t d_start_key = pmt::mp("tx_sob");
    const pmt::pmt_t d_end_key = pmt::mp("tx_eob");
    const pmt::pmt_t d_length_key = pmt::mp("packet_len");
    const pmt::pmt_t d_time_key = pmt::mp("tx_time");
    const Transmitter d_idle;
    Transmitter d_transmitter;
    std::deque<waiting_pdu> d_queue;
    std::size_t d_queued_bytes = 0;
    bool d_has_timed_bursts = false;
    bool d_has_named_the_mix = false;
    std::atomic<std::uint64_t> d_packets{0};
};

} // namespace gr::fastpolar
