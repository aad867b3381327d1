#include "radio/detector.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace fastpolar::radio {
namespace {

constexpr int preamble_bytes = preamble.size();
constexpr int preamble_points = 2 * preamble_symbols;
/// Small enough for the scratch to stay in the cache.
constexpr int batch_points = 768;

/// The turns' sum over the power: 7.5 for a clean preamble, and above this for 1% of noise.
constexpr float least_turns = 0.55F;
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

/// The squared correlation with the preamble at each frequency.
Spectrum spectrum_at(const Sample* points) {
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
    Spectrum spectrum{};
    volk_32fc_magnitude_squared_32f(spectrum.data(), bins.data(), spectrum.size());
    return spectrum;
}

/// Where a parabola through the roots of three powers peaks, from the middle one.
double peak_offset(float before, float middle, float after) {
    const double rise = std::sqrt(middle) - std::sqrt(before);
    const double fall = std::sqrt(middle) - std::sqrt(after);
    return rise + fall > 0 ? (rise - fall) / (2 * (rise + fall)) : 0;
}

std::optional<Detection> examine(const Baseband& baseband, std::int64_t point, float power) {
    const Spectrum spectrum = spectrum_at(baseband.at(point));
    const auto* peak = std::max_element(spectrum.begin() + 1, spectrum.end() - 1);
    const float match = *peak / (preamble_symbols * power);
    if (match < least_match) {
        return std::nullopt;
    }
    const auto bin = peak - spectrum.begin();
    const float before = spectrum_at(baseband.at(point - 1))[bin];
    const float after = spectrum_at(baseband.at(point + 1))[bin];
    if (std::max({before, after, peak[-1], peak[1]}) > *peak) {
        return std::nullopt;
    }
    const double bins =
        static_cast<double>(bin - side_bins) + peak_offset(peak[-1], *peak, peak[1]);
    return Detection{point, peak_offset(before, *peak, after) / 2, bins * bin_radians, match};
}

void combine(Samples& out, const Sample* first, bool adds, const Sample* second, int count) {
    out.resize(std::max<std::size_t>(out.size(), count));
    const auto kernel = adds ? volk_32f_x2_add_32f : volk_32f_x2_subtract_32f;
    kernel(parts(out.data()), parts(first), parts(second), 2 * count);
}

bool agree(int symbol, int other) { return preamble_bit(symbol) == preamble_bit(other); }

/// The correlation with the four bits from `symbol` on, up to the first one's sign, is in this row.
int nibble_row(int symbol) {
    return 4 * static_cast<int>(agree(symbol, symbol + 1)) +
           2 * static_cast<int>(agree(symbol, symbol + 2)) +
           static_cast<int>(agree(symbol + 2, symbol + 3));
}

} // namespace

// Sums are built by doubling. A running sum would keep the rounding errors of a strong burst.
void Detector::measure_power(const Sample* points, int count) {
    int size = count + preamble_points - 2;
    power_.resize(size);
    sums_.assign(points, points + size);
    volk_32fc_magnitude_squared_32f(power_.data(), points, size);
    for (int step = 2; step < preamble_points; step *= 2) {
        size -= step;
        volk_32f_x2_add_32f(power_.data(), power_.data(), power_.data() + step, size);
        combine(sums_, sums_.data(), true, sums_.data() + step, size);
    }
    const float* sums = parts(sums_.data());
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        const float dc = sums[2 * i] * sums[2 * i] + sums[2 * i + 1] * sums[2 * i + 1];
        // Under a constant input the difference is all rounding, so it has a floor.
        const float varying = power_[i] - dc / preamble_symbols;
        power_[i] = std::max(varying, 1e-6F * power_[i]) + 1e-36F;
    }
}

void Detector::correlate_nibbles(const Sample* points, int count) {
    for (int row = 0; row < 2; ++row) {
        combine(pairs_[row], points, row == 1, points + 2, count + preamble_points - 4);
    }
    for (int row = 0; row < 8; ++row) {
        combine(nibbles_[row], pairs_[row / 4].data(), (row & 2) != 0, pairs_[row % 2].data() + 4,
                count + preamble_points - 8);
    }
}

void Detector::screen(const Sample* points, int count) {
    measure_power(points, count);
    correlate_nibbles(points, count);
    turns_.assign(count, 0);
    turn_.resize(count);
    const auto nibble = [&](int symbol) {
        return nibbles_[nibble_row(symbol)].data() + std::ptrdiff_t{2} * symbol;
    };
    for (int i = 0; i < preamble_bytes; ++i) {
        const int symbol = 8 * i;
        combine(bytes_[i % 2], nibble(symbol), agree(symbol, symbol + 4), nibble(symbol + 4),
                count);
        if (i > 0) {
            volk_32fc_x2_multiply_conjugate_32fc(turn_.data(), bytes_[i % 2].data(),
                                                 bytes_[1 - i % 2].data(), count);
            combine(turns_, turns_.data(), agree(symbol, symbol - 8), turn_.data(), count);
        }
    }
    // Dividing first keeps the square in range at any gain.
    scores_.resize(count);
    const float* turns = parts(turns_.data());
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        const float real = turns[2 * i] / power_[i];
        const float imag = turns[2 * i + 1] / power_[i];
        scores_[i] = real * real + imag * imag;
    }
}

std::vector<Detection> Detector::search(const Baseband& baseband) {
    std::vector<Detection> found;
    while (next_ + preamble_points < baseband.end()) {
        const auto count = static_cast<int>(
            std::min<std::int64_t>(batch_points, baseband.end() - preamble_points - next_));
        screen(baseband.at(next_), count);
        for (int i = 0; i < count; ++i) {
            if (scores_[i] > least_turns * least_turns) {
                if (const auto detection = examine(baseband, next_ + i, power_[i])) {
                    found.push_back(*detection);
                }
            }
        }
        next_ += count;
    }
    return found;
}

} // namespace fastpolar::radio
