// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/batch_buffers.h"

#include <unistd.h>

#include <algorithm>
#include <numeric>

namespace gr::fastpolar {
namespace {

/// At a microsecond or two a frame, smaller buffers lose a tenth or more to waking threads.
constexpr int least_half_buffer_bytes = 2 << 20;
constexpr int most_half_buffer_bytes = 16 << 20;
constexpr int enough_frames = 4096;

int half_buffer_items(int item_bytes, int frames) {
    // A buffer is a whole number of pages, and GNU Radio warns if that more than doubles it.
    const auto page_bytes = static_cast<int>(sysconf(_SC_PAGESIZE));
    const int granule = page_bytes / std::gcd(item_bytes, page_bytes);
    return std::max(frames, (granule + 3) / 4);
}

} // namespace

void request_batch_buffers(gr::block& block, int batch_frames) {
    const int in_bytes = block.input_signature()->sizeof_stream_item(0);
    const int out_bytes = block.output_signature()->sizeof_stream_item(0);
    const int frame_bytes = std::max(in_bytes, out_bytes);
    const int wanted = std::clamp(least_half_buffer_bytes / frame_bytes, 1, enough_frames);
    const int frames =
        std::min(std::max(wanted, batch_frames), std::max(1, most_half_buffer_bytes / frame_bytes));
    int out_items = half_buffer_items(out_bytes, frames);
    // The scheduler refuses a multiple above a limit that the user set.
    for (int port = 0; port < block.output_signature()->max_streams(); ++port) {
        if (const long limit = block.max_output_buffer(port); limit > 0) {
            out_items = static_cast<int>(std::clamp<long>(limit / 2, 1, out_items));
        }
    }
    // Its own buffers get twice the multiple, and the one upstream twice that over the rate.
    block.set_output_multiple(out_items);
    block.set_relative_rate(out_items, half_buffer_items(in_bytes, frames));
}

void withdraw_buffer_request(gr::block& block) {
    block.set_output_multiple(1);
    block.set_relative_rate(1, 1);
}

} // namespace gr::fastpolar
