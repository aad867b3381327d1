// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/gmsk/demodulator.h"
#include "modem/reception.h"

#include <fastpolar/decoder.h>

namespace fastpolar::modem::gmsk {

/// What all the bursts of a receiver share.
struct Link {
    Link(double sps, double max_offset, const DecoderOptions& options);

    Spectrogram spectra;
    MatchedFilter filter;
    std::vector<Decoder> decoders; ///< One for each size.
};

/// The reception of one burst, from its detection to its payload.
///
/// Only the pilots tell a burst's size. They rule most sizes out, and the rest are tried from the
/// shortest up, each as soon as it has arrived.
class Burst {
public:
    explicit Burst(const Detection& detection) : detection_(detection) {}

    const Detection& detection() const { return detection_; }
    /// It can go on once the spectrogram has come this far.
    std::int64_t due(const Link& link) const;

    /// The fit of its markers, once `fit_markers` has found them.
    const std::optional<MarkerFit::Best>& fit() const { return fit_; }

    /// The first step, for when it is due. It returns false if the markers are not there after all.
    bool fit_markers(Link& link);
    /// Each later step, for when it is due again. Call it again only if it says `waiting`.
    Outcome proceed(Link& link);

    /// Of the size that was decoded, or else of the likeliest.
    Reception report(Outcome outcome, Link& link) const;

private:
    const Size& size() const { return sizes()[size_index_]; }
    bool decode(const Demodulator& demodulator, const Link& link);
    /// Returns false if no longer size is left.
    bool choose_next_size();

    Detection detection_;
    std::optional<MarkerFit::Best> fit_;
    double marker_snr_db_ = 0;
    std::size_t size_index_ = 0;
    std::vector<Demodulator> demodulators_; ///< The most promising first.
    /// The size that had the most evidence, and the demodulator that found it.
    std::optional<std::pair<std::size_t, Demodulator>> likeliest_;
    Message message_;
    std::uint16_t list_size_ = 0;
};

} // namespace fastpolar::modem::gmsk
