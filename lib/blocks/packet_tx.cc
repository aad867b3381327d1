// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/burst_source.h"
#include "modem/psk/transmitter.h"

#include <gnuradio/fastpolar/packet_tx.h>

namespace gr::fastpolar {

packet_tx::sptr packet_tx::make(const Code& code, ::fastpolar::Modulation modulation, int sps,
                                std::size_t max_queue_bytes) {
    return make(code, modulation, sps, max_queue_bytes, 0);
}

packet_tx::sptr packet_tx::make(const Code& code, ::fastpolar::Modulation modulation, int sps,
                                std::size_t max_queue_bytes, int pad_to) {
    using ::fastpolar::modem::Transmitter;
    return gnuradio::make_block_sptr<burst_source<packet_tx, Transmitter>>(
        "packet_tx", Transmitter(code, modulation, sps, pad_to), max_queue_bytes);
}

} // namespace gr::fastpolar
