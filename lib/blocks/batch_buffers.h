// SPDX-License-Identifier: GPL-3.0-or-later
// GNU Radio's buffers hold 64 KiB, which is 8 frames of 2048 floats; the core wants whole batches.
#pragma once

#include <gnuradio/block.h>

namespace gr::fastpolar {

/// Makes the scheduler give a one-to-one block buffers for at least two batches on both sides, and
/// of sizes that it does not warn of. Call it from check_topology(), just before they are made.
void request_batch_buffers(gr::block& block, int batch_frames);

/// Call it from start(): left in force, the request would hold back the last frames of a burst.
void withdraw_buffer_request(gr::block& block);

} // namespace gr::fastpolar
