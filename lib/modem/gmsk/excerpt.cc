// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/excerpt.h"

#include "modem/gmsk/pulse.h"
#include "modem/oscillator.h"
#include "modem/weighted_sum.h"

#include <cmath>

namespace fastpolar::modem::gmsk {
namespace {

constexpr int filter_phases = 32;
/// In symbols: the last pulse, and the error of the alignment.
constexpr double end_margin = 6;

std::int64_t frame_at(std::int64_t time) {
    return static_cast<std::int64_t>(std::floor(static_cast<double>(time) / Spectrogram::hop));
}

} // namespace

MatchedFilter::MatchedFilter(double sps) : phases_(filter_phases) {
    for (int phase = 0; phase < filter_phases; ++phase) {
        for (int i = 0; i < 4 * reach; ++i) {
            const int tap = i / 2 + 1 - reach;
            phases_[phase][i] =
                static_cast<float>(pulse((tap - (phase + 0.5) / filter_phases) / sps));
        }
    }
}

Sample MatchedFilter::at(const Sample* samples, double time) const {
    const auto steps = static_cast<int>(time * filter_phases);
    return filtered(samples + steps / filter_phases + 1 - reach, phases_[steps % filter_phases]);
}

std::int64_t Excerpt::end_for(const Detection& detection, double symbols, double sps) {
    return detection.time + std::llround((symbols + end_margin) * sps);
}

Excerpt::Excerpt(Spectrogram& spectra, const MatchedFilter& filter, const Detection& detection,
                 std::int64_t end)
    : filter_(&filter), sps_(spectra.sps()) {
    const auto bin = static_cast<int>(std::lround(detection.frequency));
    const std::int64_t first_frame = frame_at(detection.time - lead);
    channel_ =
        spectra.channel(bin, first_frame, static_cast<int>(frame_at(end - 1) + 1 - first_frame));
    origin_ = static_cast<double>(detection.time - first_frame * Spectrogram::hop);
    frequency_ = 2 * pi * (detection.frequency - bin) / Spectrogram::channel_bins * sps_;
    if (detection.is_mirrored) {
        std::for_each(channel_.samples.begin(), channel_.samples.end(),
                      [](Sample& x) { x = std::conj(x); });
        frequency_ = -frequency_;
    }
}

Samples Excerpt::symbols(const Alignment& alignment, int first, int count) const {
    Samples symbols(count);
    const double turn = pi / 2 - frequency_ - alignment.frequency;
    oscillate(symbols.data(), count, first * turn, turn);
    const auto last = static_cast<double>(channel_.samples.size() - MatchedFilter::reach - 1);
    for (int i = 0; i < count; ++i) {
        const double time =
            origin_ + (alignment.delay + (first + i) * (1 + alignment.stretch)) * sps_;
        const bool is_inside = time >= MatchedFilter::reach && time <= last;
        symbols[i] *= is_inside ? filter_->at(channel_.samples.data(), time) : 0;
    }
    return symbols;
}

} // namespace fastpolar::modem::gmsk
