// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/alias.h"

#include <cmath>
#include <numeric>

namespace fastpolar::modem::gmsk {
namespace {

/// Short enough for the carrier's phase to hold.
constexpr int run_symbols = 32;

struct Power {
    double value;
    double error; ///< What chance alone would give, as a standard deviation.
};

/// It multiplies neighbouring runs, so that other signals average out.
Power power_of(const Excerpt& excerpt, const Alignment& alignment, const Levels& levels) {
    double sum = 0;
    double squares = 0;
    Sample last;
    for (int first = 0; first + run_symbols <= static_cast<int>(levels.size());
         first += run_symbols) {
        const Samples symbols = excerpt.symbols(alignment, first, run_symbols);
        const Sample run =
            std::inner_product(symbols.begin(), symbols.end(), levels.begin() + first, Sample());
        sum += (run * std::conj(last)).real();
        squares += std::norm(run * last) / 2;
        last = run;
    }
    const double unit = std::pow(excerpt.unit(), 2);
    return {sum * unit, std::sqrt(squares) * unit};
}

} // namespace

Detection without_alias(Spectrogram& spectra, const MatchedFilter& filter,
                        const Detection& detection, const Alignment& alignment,
                        const Levels& levels) {
    const double symbols = static_cast<double>(levels.size()) * (1 + alignment.stretch);
    const std::int64_t end = Excerpt::end_for(detection, symbols, spectra.sps());
    Detection best = detection;
    double most = power_of({spectra, filter, detection, end}, alignment, levels).value;
    for (const int halves : {-2, -1, 1, 2}) {
        const bool mirrors = halves % 2 != 0;
        Detection other = detection;
        other.is_mirrored = detection.is_mirrored != mirrors;
        other.frequency += halves * 0.5 * Spectrogram::channel_bins / spectra.sps();
        Alignment its = alignment;
        its.frequency *= mirrors ? -1 : 1;
        const Power power = power_of({spectra, filter, other, end}, its, levels);
        // Swapped I and Q are so rare that it takes no proof to put a mirrored burst upright.
        const bool is_upright_now = detection.is_mirrored && mirrors;
        if (power.value > most && (is_upright_now || power.value > 3.5 * power.error)) {
            most = power.value;
            best = other;
        }
    }
    return best;
}

} // namespace fastpolar::modem::gmsk
