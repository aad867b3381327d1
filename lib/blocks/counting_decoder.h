// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/sign_watch.h"

#include <gnuradio/fastpolar/decoder_status.h>
#include <gnuradio/logger.h>
#include <volk/volk_alloc.hh>

#include <mutex>

namespace gr::fastpolar {

/// The core's decoder, with what every decoding block adds: counters, and one warning of soft
/// values with the opposite sign.
class counting_decoder : virtual public decoder_status {
public:
    counting_decoder(const Code& code, const DecoderOptions& options, Payload format);

    std::uint64_t frames() const override;
    std::uint64_t crc_failures() const override;
    std::map<int, std::uint64_t> frames_by_list_size() const override;
    std::string isa() const override { return d_decoder.isa(); }
    bool unrolled() const override { return d_decoder.unrolled(); }

protected:
    /// Of all the frames in one call.
    struct verdict {
        bool all_passed = true;
        int largest_list = 0;
    };

    /// It fills in the output's format and list sizes. One thread at a time.
    template <class T>
    verdict decode(const T* soft, std::size_t frames, ::fastpolar::DecoderOutput output,
                   gr::logger& log) {
        if (d_list_sizes.size() < frames) {
            d_crc_ok.resize(frames);
            d_list_sizes.resize(frames);
        }
        output.crc_ok = output.crc_ok != nullptr ? output.crc_ok : d_crc_ok.data();
        output.list_sizes = d_list_sizes.data();
        output.format = d_format;
        d_decoder.decode(soft, frames, output);
        const std::uint8_t* passed = output.crc_ok;
        const std::size_t n = code().n();
        for (std::size_t i = 0; i < frames; ++i) {
            if (d_sign_watch.finds_inverted(soft + i * n, passed[i] != 0)) {
                warn_of_inverted_frames(log);
            }
        }
        return count(passed, frames);
    }

    const Code& code() const { return d_decoder.code(); }
    bool finds_rnti() const { return code().spec().mask_bits > 0; }
    int payload_bytes() const { return ::fastpolar::payload_bytes(code(), d_format); }

private:
    verdict count(const std::uint8_t* passed, std::size_t frames);
    void warn_of_inverted_frames(gr::logger& log) const;

    const Decoder d_decoder;
    const Payload d_format;
    sign_watch d_sign_watch;
    volk::vector<std::uint8_t> d_crc_ok;
    volk::vector<std::uint16_t> d_list_sizes;

    mutable std::mutex d_counters_mutex;
    std::uint64_t d_frames = 0;
    std::uint64_t d_crc_failures = 0;
    std::map<int, std::uint64_t> d_frames_by_list_size;
};

} // namespace gr::fastpolar
