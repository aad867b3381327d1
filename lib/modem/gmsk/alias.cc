// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/alias.h"

#include <numeric>

namespace fastpolar::modem::gmsk {
namespace {

/// Short enough for the carrier's phase to hold.
constexpr int run_symbols = 32;

/// It multiplies neighbouring runs, so that other signals average out.
double power_of(const Excerpt& excerpt, const Alignment& alignment, const Levels& levels) {
    double power = 0;
    Sample last;
    for (int first = 0; first + run_symbols <= static_cast<int>(levels.size());
         first += run_symbols) {
        const Samples run = excerpt.symbols(alignment, first, run_symbols);
        const Sample sum =
            std::inner_product(run.begin(), run.end(), levels.begin() + first, Sample());
        power += (sum * std::conj(last)).real();
        last = sum;
    }
    return power * excerpt.unit() * excerpt.unit();
}

} // namespace

Detection without_alias(Spectrogram& spectra, const MatchedFilter& filter,
                        const Detection& detection, const Alignment& alignment,
                        const Levels& levels) {
    const double symbols = static_cast<double>(levels.size()) * (1 + alignment.stretch);
    const std::int64_t end = Excerpt::end_for(detection, symbols, spectra.sps());
    Detection best = detection;
    double most = power_of({spectra, filter, detection, end}, alignment, levels);
    for (const double side : {-0.5, 0.5}) {
        Detection upright = detection;
        upright.is_mirrored = false;
        upright.frequency += side * Spectrogram::channel_bins / spectra.sps();
        const double power =
            power_of({spectra, filter, upright, end},
                     {alignment.delay, alignment.stretch, -alignment.frequency}, levels);
        if (power > most) {
            most = power;
            best = upright;
        }
    }
    return best;
}

} // namespace fastpolar::modem::gmsk
