// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet_outlet.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::fastpolar {

packet_outlet::packet_outlet(double sample_rate, double tag_slack)
    : d_tags(sample_rate), d_tag_slack(std::llround(tag_slack)) {
    message_port_register_out(d_out);
    message_port_register_out(d_symbols);
}

void packet_outlet::take_tags(int count) {
    std::vector<tag_t> tags;
    get_tags_in_window(tags, 0, 0, count);
    std::stable_sort(tags.begin(), tags.end(), tag_t::offset_compare);
    for (const tag_t& tag : tags) {
        const auto index = static_cast<std::int64_t>(tag.offset - nitems_read(0));
        d_tags.add(d_samples + index, tag.key, tag.value);
    }
    d_samples += count;
}

void packet_outlet::report(const modem::Reception& burst) {
    if (burst.outcome != modem::Outcome::no_header) {
        show_symbols(burst.constellation);
    }
    if (burst.outcome == modem::Outcome::received) {
        publish(burst);
    } else {
        ++d_failures;
    }
}

void packet_outlet::show_symbols(const modem::Samples& symbols) {
    if (!pmt::is_null(message_subscribers(d_symbols))) {
        message_port_pub(d_symbols,
                         pmt::cons(pmt::make_dict(), pmt::init_c32vector(symbols.size(), symbols)));
    }
}

void packet_outlet::publish(const modem::Reception& packet) {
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
    // A swap mirrors every packet. Now and then one is decoded from its image without a swap.
    d_mirrored_packets += packet.is_mirrored ? 1 : 0;
    if (2 * d_mirrored_packets > d_packets && !std::exchange(d_has_named_the_swap, true)) {
        d_logger->warn("I and Q are swapped, which mirrors the spectrum; the packets are "
                       "decoded all the same");
    }
}

} // namespace gr::fastpolar
