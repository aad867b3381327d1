// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tag_history.h"

#include "blocks/pmt_time.h"

#include <algorithm>

namespace gr::fastpolar {

void tag_history::add(std::int64_t sample, const pmt::pmt_t& key, const pmt::pmt_t& value) {
    const std::string name = pmt::is_symbol(key) ? pmt::symbol_to_string(key) : "";
    const clock last = d_clocks.back();
    if (name == "rx_time") {
        d_clocks.push_back({sample, seconds_in(value).value_or(last.time_of(sample)), last.rate});
    } else if (name == "rx_rate") {
        const double rate = number_in(value).value_or(0);
        d_clocks.push_back({sample, last.time_of(sample), rate > 0 ? rate : last.rate});
    } else if (name != "tx_sob" && name != "tx_eob" && name != "packet_len") {
        d_entries.push_back({sample, key, value});
    }
}

void tag_history::forget_before(std::int64_t sample) {
    while (!d_entries.empty() && d_entries.front().sample < sample) {
        d_entries.pop_front();
    }
    while (d_clocks.size() > 1 && d_clocks[1].sample <= sample) {
        d_clocks.pop_front();
    }
}

tag_history::clock tag_history::clock_at(std::int64_t sample) const {
    return *std::find_if(d_clocks.rbegin(), d_clocks.rend() - 1,
                         [&](const clock& candidate) { return candidate.sample <= sample; });
}

pmt::pmt_t tag_history::metadata(std::int64_t first, std::int64_t end) const {
    pmt::pmt_t entries = pmt::make_dict();
    for (const entry& tag : d_entries) {
        if (tag.sample >= first && tag.sample < end) {
            entries = pmt::dict_add(entries, tag.key, tag.value);
        }
    }
    return entries;
}

} // namespace gr::fastpolar
