// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/api.h>

#include <optional>
#include <vector>

namespace gr::fastpolar {

/// Finds out whether frames fail because their soft values have the opposite sign, by giving some
/// of them to a Fast-SSC decoder of the other convention.
class sign_watch {
public:
    explicit sign_watch(const Decoder& watched) : d_payload(watched.code().k()) {
        using ::fastpolar::Positive;
        const Positive positive = watched.options().positive;
        if (positive != Positive::either && watched.code().spec().crc.width > 0) {
            DecoderOptions options;
            options.list_size = 1;
            options.isa = watched.isa();
            options.positive = positive == Positive::one ? Positive::zero : Positive::one;
            d_opposite.emplace(watched.code(), options);
        }
    }

    /// True once at most, when the cause is certain.
    template <class T>
    bool finds_inverted(const T* frame, bool passed) {
        d_failures_in_a_row = passed ? 0 : d_failures_in_a_row + 1;
        if (d_failures_in_a_row < 2 || !d_opposite) {
            d_evidence_bits = 0;
            return false;
        }
        if (d_evidence_bits == 0 && d_failures_in_a_row > period &&
            d_failures_in_a_row % period != 0) {
            return false;
        }
        std::uint8_t passes_inverted = 0;
        d_opposite->decode(frame, 1, {d_payload.data(), &passes_inverted});
        const int crc_width = d_opposite->code().spec().crc.width;
        d_evidence_bits = passes_inverted != 0 ? d_evidence_bits + crc_width : 0;
        if (d_evidence_bits < certain_bits) {
            return false;
        }
        d_opposite.reset();
        return true;
    }

private:
    /// A long run of failures is most likely noise, so only one frame in this many is tried.
    static constexpr std::uint64_t period = 32;
    /// CRC bits that must match in a row.
    static constexpr int certain_bits = 32;

    std::optional<Decoder> d_opposite;
    std::vector<std::uint8_t> d_payload;
    std::uint64_t d_failures_in_a_row = 0;
    int d_evidence_bits = 0;
};

} // namespace gr::fastpolar
