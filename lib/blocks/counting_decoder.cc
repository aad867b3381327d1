// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/counting_decoder.h"

#include <algorithm>

namespace gr::fastpolar {

counting_decoder::counting_decoder(const Code& code, const DecoderOptions& options, Payload format)
    : d_decoder(code, options), d_format(format), d_sign_watch(d_decoder) {
    for (const int list_size : d_decoder.ladder()) {
        d_frames_by_list_size[list_size] = 0;
    }
}

std::uint64_t counting_decoder::frames() const {
    const std::lock_guard lock(d_counters_mutex);
    return d_frames;
}

std::uint64_t counting_decoder::crc_failures() const {
    const std::lock_guard lock(d_counters_mutex);
    return d_crc_failures;
}

std::map<int, std::uint64_t> counting_decoder::frames_by_list_size() const {
    const std::lock_guard lock(d_counters_mutex);
    return d_frames_by_list_size;
}

counting_decoder::verdict counting_decoder::count(const std::uint8_t* passed, std::size_t frames) {
    verdict whole;
    const std::lock_guard lock(d_counters_mutex);
    d_frames += frames;
    for (std::size_t i = 0; i < frames; ++i) {
        ++d_frames_by_list_size[d_list_sizes[i]];
        whole.largest_list = std::max<int>(whole.largest_list, d_list_sizes[i]);
        if (passed[i] == 0) {
            ++d_crc_failures;
            whole.all_passed = false;
        }
    }
    return whole;
}

void counting_decoder::warn_of_inverted_frames(gr::logger& log) const {
    const bool is_one = d_decoder.options().positive == ::fastpolar::Positive::one;
    log.warn("frames fail their CRC but pass with every sign inverted: the soft values have the "
             "opposite sign convention, or the phase slipped by 180 degrees; set positive={:d} or "
             "positive='auto'",
             is_one ? 0 : 1);
}

} // namespace gr::fastpolar
