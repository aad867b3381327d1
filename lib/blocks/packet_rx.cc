// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet_outlet.h"
#include "blocks/rates.h"
#include "modem/psk/pulse.h"
#include "modem/psk/receiver.h"

#include <set>

namespace gr::fastpolar {
namespace {

/// Noise now and then passes for a header, but never for one this far above itself.
constexpr double convincing_snr_db = 0;
/// This many strong bursts do not all fail by chance.
constexpr int telling_failures = 5;
constexpr double strong_snr_db = 10;

class packet_rx_impl : public packet_outlet {
public:
    packet_rx_impl(const Code& code, ::fastpolar::Modulation modulation, double sps,
                   const DecoderOptions& options, double sample_rate, double max_offset)
        : gr::sync_block("packet_rx", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(0, 0, 0)),
          packet_outlet(sample_rate, modem::guard_symbols * sps / 2), d_modulation(modulation),
          d_receiver(code, modulation, sps, options, max_offset / checked_rate(sample_rate)) {}

    int work(int count, gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override {
        take_tags(count);
        const auto* samples = static_cast<const gr_complex*>(inputs[0]);
        for (const modem::Reception& burst : d_receiver.receive(samples, count)) {
            report(burst);
            if (burst.outcome != modem::Outcome::received &&
                burst.outcome != modem::Outcome::no_header) {
                explain_failure(burst);
            }
        }
        forget_tags_before(d_receiver.earliest_sample());
        return count;
    }

private:
    /// Names, once each, the causes that the user can mend.
    void explain_failure(const modem::Reception& burst) {
        if (burst.outcome == modem::Outcome::failed) {
            if (packets() == 0 && burst.snr_db > strong_snr_db &&
                ++d_strong_failures == telling_failures) {
                d_logger->warn("strong bursts arrive, but none decodes: do both ends have the same "
                               "code?");
            }
        } else if (burst.snr_db > convincing_snr_db && d_explained.insert(burst.outcome).second) {
            if (burst.outcome == modem::Outcome::other_version) {
                d_logger->warn("a burst has format version {:d}; this receiver reads version {:d}",
                               burst.version, modem::format_version);
            } else {
                d_logger->warn("a burst is in {:s}; this receiver is set to {:s}",
                               facts_of(burst.modulation).name, facts_of(d_modulation).name);
            }
        }
    }

    const ::fastpolar::Modulation d_modulation;
    modem::Receiver d_receiver;
    std::uint64_t d_strong_failures = 0;
    std::set<modem::Outcome> d_explained;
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
