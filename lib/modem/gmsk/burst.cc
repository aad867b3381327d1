// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/burst.h"

#include "modem/gmsk/alias.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar::modem::gmsk {
namespace {

constexpr Oscillator steady = {2, 0.006, 2};
constexpr double exact_clock = 150e-6;
constexpr double rough_clock = 4e-3;

/// See "Real oscillators" in docs/sensors/gmsk-receiver.md.
constexpr NodeModel node_models[] = {
    {steady, exact_clock},
    {steady, rough_clock},          // A bit rate that the chip's divider cannot make.
    {{6, 0.01, 3.5F}, rough_clock}, // An index from 0.47 to 0.53.
    {{14, 0.015, 5}, rough_clock},  // An oscillator like that of a utility meter.
};

/// Of the markers, once they are aligned.
constexpr double least_marker_score = 15;
/// For a burst to be worth decoding. One that can just be decoded has 30, and noise -12.
constexpr double least_evidence = -4;
/// A burst that is not decoded counts as a failure only if its markers have this score. It keeps
/// out most places where another signal's data resembles a marker.
constexpr double convincing_score = 20;
/// A failure also needs this sum of its score and its evidence. Minutes of noise reach about 23.
constexpr double convincing_total = 32;

/// An alias's symbols disturb each other, so its SNR is never above this.
constexpr double clearest_alias_db = 6;

/// Whether the pilots among these LLRs leave a size possible. Until the tracker is told the pilots,
/// its phase can slip by half a turn, which inverts all that follow.
bool may_have(const Size& size, const std::vector<float>& llrs) {
    // In nats. At the code's threshold, the pilots of the right size object with 0.2 each.
    constexpr float strongest_objection = 4;
    constexpr float allowed_for_each = 0.3F;
    constexpr float allowed = 7;
    constexpr float slip = 6;
    float upright = 0;
    float inverted = slip;
    for (int i = 0; i < static_cast<int>(llrs.size()); ++i) {
        if (is_pilot(i)) {
            const float support =
                std::clamp(size.known()[i] * llrs[i], -strongest_objection, strongest_objection);
            upright =
                std::min(upright, inverted + slip) + std::max(-support, 0.0F) - allowed_for_each;
            inverted =
                std::min(inverted, upright + slip) + std::max(support, 0.0F) - allowed_for_each;
        }
    }
    return std::min(upright, inverted) < allowed;
}

/// Es/N0, from the symbols whose levels are known.
double snr_db_of(const Samples& symbols, const Levels& levels) {
    double sum = 0;
    double energy = 0;
    double count = 0;
    for (std::size_t i = 0; i < symbols.size(); ++i) {
        const double value = levels[i] * symbols[i].real();
        sum += value;
        energy += value * value;
        count += std::abs(levels[i]);
    }
    const double signal = sum * sum / count;
    return 10 * std::log10((signal + least_power) /
                           std::max<double>(2 * (energy - signal), least_power));
}

/// Es/N0 in the clearer marker. It is all that can be said of a burst that fails.
double marker_snr_db_of(const Excerpt& excerpt, const MarkerFit::Best& fit) {
    const Levels levels = markers_alone(marker_symbols);
    Samples symbols = excerpt.symbols(fit.alignment, fit.clearer() * second_marker, marker_symbols);
    const Sample sum = std::inner_product(symbols.begin(), symbols.end(), levels.begin(), Sample());
    for (Sample& symbol : symbols) {
        symbol *= phasor(-std::arg(sum));
    }
    return snr_db_of(symbols, levels);
}

} // namespace

Link::Link(double sps, double max_offset, const DecoderOptions& options)
    : spectra(sps, max_offset), filter(spectra.sps()) {
    DecoderOptions own = options;
    own.positive = Positive::one;
    for (const Size& size : sizes()) {
        decoders.emplace_back(size.code(), own);
    }
}

std::int64_t Burst::due(const Link& link) const {
    const double stretch = demodulators_.empty() ? 0 : demodulators_[0].alignment().stretch;
    return Excerpt::end_for(detection_, size().symbols() * (1 + stretch), link.spectra.sps());
}

bool Burst::fit_markers(Link& link) {
    const Excerpt excerpt(link.spectra, link.filter, detection_, due(link));
    const MarkerFit markers(excerpt);
    const MarkerFit::Best best = markers.best(rough_clock);
    if (best.score() < least_marker_score) {
        return false;
    }
    fit_ = best;
    marker_snr_db_ = marker_snr_db_of(excerpt, best);
    for (const NodeModel& model : node_models) {
        demodulators_.emplace_back(model, markers);
    }
    return true;
}

bool Burst::decode(const Demodulator& demodulator, const Link& link) {
    std::uint8_t crc_ok = 0;
    message_.bytes.resize(1 + size().capacity());
    link.decoders[size_index_].decode(
        size().soft_codeword(demodulator.llrs()).data(), 1,
        {message_.bytes.data(), &crc_ok, &list_size_, Payload::packed});
    return crc_ok != 0 && (message_.version() != format_version || !message_.payload().empty());
}

bool Burst::choose_next_size() {
    const std::vector<float> llrs = demodulators_[0].llrs();
    for (std::size_t next = size_index_ + 1; next < sizes().size(); ++next) {
        if (may_have(sizes()[next], llrs)) {
            size_index_ = next;
            return true;
        }
    }
    return false;
}

Outcome Burst::proceed(Link& link) {
    const Excerpt excerpt(link.spectra, link.filter, detection_, due(link));
    const Levels markers = markers_alone(size().symbols());
    double best = -HUGE_VAL;
    for (Demodulator& demodulator : demodulators_) {
        demodulator.run(excerpt, markers);
        best = std::max(best, demodulator.evidence());
        if (best < least_evidence || !may_have(size(), demodulator.llrs())) {
            continue;
        }
        Demodulator piloted = demodulator;
        piloted.run(excerpt, size().known());
        if (decode(piloted, link)) {
            // With every symbol known, the SNR and the frequency are as exact as can be.
            piloted.run(excerpt, size().levels_of(message_));
            demodulators_ = {piloted};
            return message_.version() == format_version ? Outcome::received
                                                        : Outcome::other_version;
        }
    }
    std::stable_sort(
        demodulators_.begin(), demodulators_.end(),
        [](const Demodulator& a, const Demodulator& b) { return a.evidence() > b.evidence(); });
    if (!likeliest_ || best > likeliest_->second.evidence()) {
        likeliest_.emplace(size_index_, demodulators_[0]);
    }
    if (best >= least_evidence && choose_next_size()) {
        return Outcome::waiting;
    }
    size_index_ = likeliest_->first;
    demodulators_ = {likeliest_->second};
    const bool is_convincing = fit_->score() >= convincing_score &&
                               fit_->score() + demodulators_[0].evidence() >= convincing_total;
    return is_convincing ? Outcome::failed : Outcome::no_header;
}

Reception Burst::report(Outcome outcome, Link& link) const {
    const Demodulator& best = demodulators_[0];
    const Alignment& alignment = best.alignment();
    const double decimation = link.spectra.decimation();
    const double sps = link.spectra.sps() * decimation;
    const bool is_decoded = outcome != Outcome::failed;

    Reception reception;
    reception.outcome = outcome;
    reception.version = is_decoded ? message_.version() : format_version;
    reception.payload = outcome == Outcome::received ? message_.payload() : Bytes();
    // A symbol's pulse peaks at the end of its bit.
    reception.first_sample = std::llround(static_cast<double>(detection_.time) * decimation +
                                          (alignment.delay - preamble_bits - 1) * sps);
    reception.samples =
        std::llround((preamble_bits + size().symbols()) * (1 + alignment.stretch) * sps);
    const Levels levels = is_decoded ? size().levels_of(message_) : Levels();
    reception.snr_db = is_decoded ? snr_db_of(best.symbols(), levels) : marker_snr_db_;
    const Detection found =
        is_decoded && reception.snr_db < clearest_alias_db
            ? without_alias(link.spectra, link.filter, detection_, alignment, levels)
            : detection_;
    const double correction = alignment.frequency / (2 * pi * sps);
    const double in_band = found.frequency / link.spectra.frame_samples() +
                           (detection_.is_mirrored ? -correction : correction);
    reception.frequency_offset = std::remainder(found.is_mirrored ? -in_band : in_band, 1.0);
    reception.list_size = list_size_;
    reception.is_mirrored = found.is_mirrored;
    reception.constellation = best.symbols();
    return reception;
}

} // namespace fastpolar::modem::gmsk
