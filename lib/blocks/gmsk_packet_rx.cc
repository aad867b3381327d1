// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet_outlet.h"
#include "blocks/rates.h"
#include "modem/gmsk/receiver.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/fastpolar/gmsk_packet_rx.h>

#include <utility>

namespace gr::fastpolar {
namespace {

constexpr int tag_slack_bits = 4;

// The receiver needs samples beyond a burst's end, so it must be told when the stream ends. GNU
// Radio does not call a block then, unless the block has left a sample unread. So this one does.
class gmsk_packet_rx_impl : public gmsk_packet_rx, public packet_outlet {
public:
    gmsk_packet_rx_impl(double sps, double sample_rate, double max_offset,
                        const DecoderOptions& options)
        : gr::sync_block("gmsk_packet_rx", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(0, 0, 0)),
          packet_outlet(sample_rate, tag_slack_bits * sps),
          d_receiver(sps, max_offset / sample_rate, options) {}

    void forecast(int count, gr_vector_int& needed) override {
        needed[0] = detail()->input(0)->done() ? count : std::max(count, 2);
    }

    int work(int count, gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override {
        const bool has_ended = detail()->input(0)->done();
        const bool is_last = detail()->input(0)->items_available() == count;
        const int taken = is_last && !has_ended ? count - 1 : count;
        take_tags(taken);
        report_all(d_receiver.receive(static_cast<const gr_complex*>(inputs[0]), taken));
        if (is_last && has_ended) {
            report_all(d_receiver.finish());
        }
        forget_tags_before(d_receiver.earliest_sample());
        return taken;
    }

private:
    void report_all(const std::vector<modem::Reception>& bursts) {
        for (const modem::Reception& burst : bursts) {
            report(burst);
            if (burst.outcome == modem::Outcome::other_version &&
                !std::exchange(d_has_named_the_version, true)) {
                d_logger->warn("a burst has format version {:d}; this receiver reads version {:d}",
                               burst.version, modem::gmsk::format_version);
            }
        }
    }

    modem::gmsk::Receiver d_receiver;
    bool d_has_named_the_version = false;
};

} // namespace

gmsk_packet_rx::sptr gmsk_packet_rx::make(double bit_rate, double sample_rate,
                                          const DecoderOptions& options, double max_offset) {
    const double reach = max_offset == 0 ? modem::gmsk::default_reach(sample_rate) : max_offset;
    return gnuradio::make_block_sptr<gmsk_packet_rx_impl>(samples_a_bit(bit_rate, sample_rate),
                                                          sample_rate, reach, options);
}

} // namespace gr::fastpolar
