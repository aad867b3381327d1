// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/mmse.h"

#include "modem/array_math.h"
#include "modem/psk/pulse.h"

namespace fastpolar::modem {
namespace {

/// The matched filter leaves no noise beyond the pulse's band, but the taps' errors reach there.
constexpr float noise_beyond_band = 0.04F;
constexpr float least_gain = 0.01F;

} // namespace

MmseFilter::MmseFilter(int points)
    : channel_(points, Fft::Direction::forward), signal_(points, Fft::Direction::forward),
      inverse_(points, Fft::Direction::inverse), shares_(points / 2), filter_(points) {
    for (int bin = 0; bin < points / 2; ++bin) {
        const double root = pulse_spectrum(2.0 * bin / points);
        shares_[bin] = static_cast<float>(root * root);
    }
}

float MmseFilter::design(const Taps& taps, float noise) {
    const int size = channel_.size();
    for (int i = 0; i < 2 * (2 * echo_reach + 1); ++i) {
        channel_.in()[(i - 2 * echo_reach + size) % size] = taps[i % 2][i / 2];
    }
    const Sample* channel = channel_.run();
    // Each frequency and its alias at the symbol rate carry the same symbols.
    float gain = 0;
    for (int bin = 0, alias = size / 2; alias < size; ++bin, ++alias) {
        const float trust = 1 / (2 * noise * (shares_[bin] + noise_beyond_band));
        const float alias_trust = 1 / (2 * noise * (1 - shares_[bin] + noise_beyond_band));
        const float snr =
            (std::norm(channel[bin]) * trust + std::norm(channel[alias]) * alias_trust) / 2;
        filter_[bin] = std::conj(channel[bin]) * (trust / (1 + snr));
        filter_[alias] = std::conj(channel[alias]) * (alias_trust / (1 + snr));
        gain += snr / (1 + snr) * 2 / static_cast<float>(size);
    }
    if (!(gain > least_gain && gain < 1)) {
        std::fill(filter_.begin(), filter_.end(), 0);
        return 1 / least_gain;
    }
    scale(filter_.data(), 1 / (gain * static_cast<float>(size)), size);
    return 1 / gain - 1;
}

const Sample* MmseFilter::run() {
    multiply(inverse_.in(), signal_.run(), filter_.data(), inverse_.size());
    return inverse_.run();
}

} // namespace fastpolar::modem
