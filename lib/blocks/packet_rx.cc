// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tag_history.h"
#include "core/require.h"
#include "modem/psk/pulse.h"
#include "modem/psk/receiver.h"

#include <gnuradio/fastpolar/packet_rx.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <set>
#include <utility>

namespace gr::fastpolar {
namespace {

namespace modem = ::fastpolar::modem;

/// Noise now and then passes for a header, but never for one this far above itself.
constexpr double convincing_snr_db = 0;
/// This many strong bursts do not all fail by chance.
constexpr int telling_failures = 5;
constexpr double strong_snr_db = 10;

double checked_rate(double rate) {
    ::fastpolar::require(std::isfinite(rate) && rate > 0, "sample_rate is ", rate,
                         "; it must be above 0");
    return rate;
}

class packet_rx_impl : public packet_rx {
public:
    packet_rx_impl(const Code& code, ::fastpolar::Modulation modulation, double sps,
                   const DecoderOptions& options, double sample_rate, double max_offset)
        : gr::sync_block("packet_rx", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(0, 0, 0)),
          d_modulation(modulation),
          d_receiver(code, modulation, sps, options, max_offset / checked_rate(sample_rate)),
          d_tags(sample_rate), d_tag_slack(std::llround(modem::guard_symbols * sps / 2)) {
        message_port_register_out(d_out);
        message_port_register_out(d_symbols);
    }

    std::uint64_t packets() const override { return d_packets; }
    std::uint64_t failures() const override { return d_failures; }

    int work(int count, gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override {
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        std::stable_sort(tags.begin(), tags.end(), tag_t::offset_compare);
        for (const tag_t& tag : tags) {
            const auto index = static_cast<std::int64_t>(tag.offset - nitems_read(0));
            d_tags.add(d_samples + index, tag.key, tag.value);
        }
        const auto* samples = static_cast<const gr_complex*>(inputs[0]);
        for (const modem::Reception& reception : d_receiver.receive(samples, count)) {
            show_symbols(reception.constellation);
            if (reception.outcome == modem::Outcome::received) {
                publish(reception);
            } else {
                count_failure(reception);
            }
        }
        d_samples += count;
        d_tags.forget_before(d_receiver.earliest_sample() - d_tag_slack);
        return count;
    }

private:
    void show_symbols(const modem::Samples& symbols) {
        if (!pmt::is_null(message_subscribers(d_symbols))) {
            message_port_pub(d_symbols, pmt::cons(pmt::make_dict(),
                                                  pmt::init_c32vector(symbols.size(), symbols)));
        }
    }

    void publish(const modem::Reception& packet) {
        const std::int64_t first = packet.first_sample;
        const tag_history::clock clock = d_tags.clock_at(first + d_tag_slack);
        pmt::pmt_t metadata =
            d_tags.metadata(first - d_tag_slack, first + packet.samples - d_tag_slack);
        const auto set = [&](const char* key, const pmt::pmt_t& value) {
            metadata = pmt::dict_add(metadata, pmt::mp(key), value);
        };
        set("snr_db", pmt::from_double(packet.snr_db));
        set("frequency_offset", pmt::from_double(packet.frequency_offset * clock.rate));
        set("list_size", pmt::from_long(packet.list_size));
        set("time", pmt::from_double(clock.time_of(first)));
        set("sample_offset", pmt::from_uint64(std::max<std::int64_t>(first, 0)));
        message_port_pub(
            d_out, pmt::cons(metadata, pmt::init_u8vector(packet.payload.size(), packet.payload)));
        ++d_packets;
        if (packet.is_mirrored && !std::exchange(d_has_named_the_swap, true)) {
            d_logger->warn("I and Q are swapped, which mirrors the spectrum; the packets are "
                           "decoded all the same");
        }
    }

    /// Names, once each, the causes that the user can mend.
    void count_failure(const modem::Reception& burst) {
        ++d_failures;
        if (burst.outcome == modem::Outcome::failed) {
            if (d_packets == 0 && burst.snr_db > strong_snr_db &&
                ++d_strong_failures == telling_failures) {
                d_logger->warn("strong bursts arrive, but none decodes: do both ends have the same "
                               "code?");
            }
        } else if (burst.snr_db > convincing_snr_db && d_explained.insert(burst.outcome).second) {
            if (burst.outcome == modem::Outcome::other_version) {
                d_logger->warn("a burst has format version {:d}; this receiver reads version {:d}",
                               burst.header.version, modem::format_version);
            } else {
                d_logger->warn("a burst is in {:s}; this receiver is set to {:s}",
                               facts_of(burst.header.modulation).name, facts_of(d_modulation).name);
            }
        }
    }

    const pmt::pmt_t d_out = pmt::mp("out");
    const pmt::pmt_t d_symbols = pmt::mp("symbols");
    const ::fastpolar::Modulation d_modulation;
    modem::Receiver d_receiver;
    tag_history d_tags;
    /// Filters move a burst by a few samples against its tags.
    const std::int64_t d_tag_slack;
    /// Unlike nitems_read(), this goes on when a flowgraph is restarted, as the receiver does.
    std::int64_t d_samples = 0;
    std::atomic<std::uint64_t> d_packets{0};
    std::atomic<std::uint64_t> d_failures{0};
    std::uint64_t d_strong_failures = 0;
    std::set<modem::Outcome> d_explained;
    bool d_has_named_the_swap = false;
};

} // namespace

packet_rx::sptr packet_rx::make(const Code& code, ::fastpolar::Modulation modulation, double sps,
                                const DecoderOptions& options, double sample_rate) {
    return make(code, modulation, sps, options, sample_rate, 0);
}

packet_rx::sptr packet_rx::make(const Code& code, ::fastpolar::Modulation modulation, double sps,
                                const DecoderOptions& options, double sample_rate,
                                double max_offset) {
    return gnuradio::make_block_sptr<packet_rx_impl>(code, modulation, sps, options, sample_rate,
                                                     max_offset);
}

} // namespace gr::fastpolar
