// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>

namespace gr::fastpolar {

/// How many frames the FEC API's next call holds. Its tagged and packed async blocks make one call
/// for a whole packet, so a code of one fixed size would lose all frames but the first, and read
/// past a short packet.
class packet_frames {
public:
    explicit packet_frames(int payload_bits) : d_payload_bits(payload_bits) {}

    /// Rounds down: the async blocks' buffers have no room for padding.
    void resize(unsigned bits) {
        d_count = static_cast<int>(bits / d_payload_bits);
        d_spare_bits = bits % d_payload_bits;
    }

    int count() const { return d_count; }

    void warn_once_of_spare_bits(gr::logger& log) {
        if (d_spare_bits != 0 && !d_has_warned) {
            d_has_warned = true;
            log.warn("a packet ends {:d} payload bits into a frame, and they are dropped; packets "
                     "must be whole frames of {:d} payload bits",
                     d_spare_bits, d_payload_bits);
        }
    }

private:
    const unsigned d_payload_bits;
    int d_count = 1;
    unsigned d_spare_bits = 0;
    bool d_has_warned = false;
};

/// The input of generic_work(), which GNU Radio 3.10.11 made const.
template <class Coder, class Input>
Input work_input(void (Coder::*)(Input, void*));

} // namespace gr::fastpolar
