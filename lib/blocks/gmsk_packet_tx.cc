// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/burst_source.h"
#include "blocks/rates.h"
#include "modem/gmsk/transmitter.h"

#include <gnuradio/fastpolar/gmsk_packet_tx.h>

namespace gr::fastpolar {

gmsk_packet_tx::sptr gmsk_packet_tx::make(double bit_rate, double sample_rate,
                                          std::size_t max_queue_bytes, int pad_to) {
    using ::fastpolar::modem::gmsk::Transmitter;
    return gnuradio::make_block_sptr<burst_source<gmsk_packet_tx, Transmitter>>(
        "gmsk_packet_tx", Transmitter(samples_a_bit(bit_rate, sample_rate), pad_to),
        max_queue_bytes);
}

} // namespace gr::fastpolar
