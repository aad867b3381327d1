// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/detector.h"

#include "modem/array_math.h"
#include "modem/spectrum.h"
#include "modem/weighted_sum.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// Noise passes once in about 300 000 symbols, at the cost of an attempt at a header. A preamble
/// passes at any level at which its header can be decoded.
constexpr float least_match = 0.115F;

/// Bins on each side of zero. They lie half of the preamble's resolution apart.
constexpr int side_bins = 12;
constexpr double bin_radians = pi / preamble_symbols;
using Spectrum = std::array<float, 2 * side_bins + 1>;
/// The bins, and as many more as fill whole vectors.
constexpr int tone_row = 32;

/// Two rows for each byte: what its real and its imaginary part add to each bin.
Samples make_tones() {
    Samples tones;
    for (int row = 0; row < 2 * preamble_bytes; ++row) {
        const int symbol = row / 2 * 8;
        for (int bin = -side_bins; bin < tone_row - side_bins; ++bin) {
            tones.push_back(phasor(row % 2 * pi / 2 - bin * bin_radians * symbol));
        }
    }
    return tones;
}

/// The correlation with the preamble at each frequency.
std::array<Sample, tone_row> correlations_at(const Sample* points) {
    static const Samples tones = make_tones();
    Terms terms(std::size_t{2} * preamble_bytes);
    for (int row = 0; row < 2 * preamble_bytes; row += 2) {
        Sample sum;
        for (int i = 4 * row; i < 4 * row + 8; ++i, points += 2) {
            sum += *points * preamble_levels[i];
        }
        terms[row] = {row * tone_row, sum.real()};
        terms[row + 1] = {(row + 1) * tone_row, sum.imag()};
    }
    std::array<Sample, tone_row> bins;
    weighted_sum(bins.data(), tones.data(), terms, tone_row);
    return bins;
}

/// A strong burst also shows one symbol rate away, where only the edge of its band gets through.
/// That is a narrow band which turns by half a cycle in each symbol, and has no sharp peak.
bool is_edge_of_another(Sample before, float peak, Sample after) {
    return (after * std::conj(before / peak)).real() < -0.5F;
}

float power_at(const Sample* points) {
    float power = least_power;
    for (int i = 0; i < preamble_symbols; i += 2, points += 4) {
        power += std::norm(points[0]) + std::norm(points[2]);
    }
    return power;
}

std::optional<Detection> examine(const History& points, std::int64_t point) {
    Spectrum spectrum{};
    powers(spectrum.data(), correlations_at(points.at(point)).data(), spectrum.size());
    const auto* peak = std::max_element(spectrum.begin() + 1, spectrum.end() - 1);
    const float match = *peak / (preamble_symbols * power_at(points.at(point)));
    if (match < least_match) {
        return std::nullopt;
    }
    const auto bin = peak - spectrum.begin();
    const Sample early = correlations_at(points.at(point - 1))[bin];
    const Sample late = correlations_at(points.at(point + 1))[bin];
    const float before = std::norm(early);
    const float after = std::norm(late);
    if (std::max({before, after, peak[-1], peak[1]}) > *peak ||
        is_edge_of_another(early, *peak, late)) {
        return std::nullopt;
    }
    const double bins =
        static_cast<double>(bin - side_bins) + peak_offset(peak[-1], *peak, peak[1]);
    return Detection{point, peak_offset(before, *peak, after) / 2, bins * bin_radians, match};
}

} // namespace

std::int64_t Detector::end_of_search(const History& points, std::int64_t first) {
    const std::int64_t room = std::max<std::int64_t>(points.end() - Screen::reach - first, 0);
    return first + room / Screen::group * Screen::group;
}

std::vector<Detection> Detector::search(const History& points, std::int64_t first,
                                        std::int64_t end) {
    std::vector<Detection> found;
    for (; first < end; first += Screen::max_points) {
        const auto count =
            static_cast<int>(std::min<std::int64_t>(Screen::max_points, end - first));
        for (const int index : screen_.passes(points.at(first), count)) {
            if (const auto detection = examine(points, first + index)) {
                found.push_back(*detection);
            }
        }
    }
    return found;
}

} // namespace fastpolar::modem
