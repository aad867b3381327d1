// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/correlator.h"

#include "modem/array_math.h"
#include "modem/gmsk/format.h"
#include "modem/gmsk/pulse.h"
#include "modem/spectrum.h"

#include <cmath>

namespace fastpolar::modem::gmsk {
namespace {

constexpr int block_samples = Correlator::block_samples;
/// In bins of a block. Midway between two frequencies, a score is about 1 dB lower.
constexpr int frequency_step = 3;
constexpr int widest_shift = Correlator::frequencies / 2 * frequency_step;
/// Of the block's energy. Under this lie only the transforms' rounding errors.
constexpr double faintest_share = 1e-7;

int shift_of(int row) { return row % Correlator::frequencies * frequency_step - widest_shift; }

/// Of symbols whose first pulse peaks at sample 0.
Samples spectrum_of_symbols(const Samples& symbols, double sps) {
    Fft fft(block_samples, Fft::Direction::forward);
    for (std::size_t k = 0; k < symbols.size(); ++k) {
        const double peak = static_cast<double>(k) * sps;
        for (auto i = std::lround(peak - pulse_reach * sps);
             i <= std::lround(peak + pulse_reach * sps); ++i) {
            fft.in()[(i + block_samples) % block_samples] +=
                symbols[k] * static_cast<float>(pulse((static_cast<double>(i) - peak) / sps));
        }
    }
    Samples spectrum(block_samples);
    copy_around_zero(fft.run(), block_samples, spectrum);
    return spectrum;
}

Samples marker_on_its_axes(bool is_mirrored) {
    Samples symbols(marker_symbols);
    for (int k = 0; k < marker_symbols; ++k) {
        symbols[k] = marker_level(k) * axis_of(is_mirrored ? -k : k);
    }
    return symbols;
}

} // namespace

Correlator::Correlator(double sps)
    : sps_(sps),
      pulse_(spectrum_of_symbols({1}, sps)), markers_{spectrum_of_symbols(marker_on_its_axes(false),
                                                                          sps),
                                                      spectrum_of_symbols(marker_on_its_axes(true),
                                                                          sps)},
      spectrum_(block_samples + 2 * widest_shift), scales_(scored) {}

double Correlator::frequency_of(int row) { return 1.0 * shift_of(row) / block_samples; }

void Correlator::measure_chance(const Sample* filtered) {
    std::array<double, block_samples + 1> sums{};
    for (int i = 0; i < block_samples; ++i) {
        sums[i + 1] = sums[i] + std::norm(filtered[i]);
    }
    const auto span = static_cast<int>(std::lround(marker_symbols * sps_));
    const double least = faintest_share * sums.back() + least_power;
    for (int i = 0; i < scored; ++i) {
        const int first = first_scored + i - 1;
        scales_[i] =
            static_cast<float>(score_parts * sps_ / (sums[first + span] - sums[first] + least));
    }
}

void Correlator::load(const Samples& block) {
    std::copy(block.begin(), block.end(), forward_.in());
    copy_around_zero(forward_.run(), block_samples, spectrum_);
    multiply_conjugate(inverse_.in(), &spectrum_[widest_shift], pulse_.data(), block_samples);
    measure_chance(inverse_.run());
}

void Correlator::score(int row, std::uint8_t* scores) {
    multiply_conjugate(inverse_.in(), &spectrum_[widest_shift + shift_of(row)],
                       markers_[is_mirrored(row) ? 1 : 0].data(), block_samples);
    std::array<float, scored> strengths;
    powers(strengths.data(), inverse_.run() + first_scored, scored);
    std::transform(strengths.begin(), strengths.end(), scales_.begin(), scores,
                   [](float strength, float scale) {
                       const float score = strength * scale + 0.5F;
                       return static_cast<std::uint8_t>(
                           static_cast<int>(score < 255 ? score : 255));
                   });
}

} // namespace fastpolar::modem::gmsk
