// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/front_end/carriers.h"

#include "modem/array_math.h"
#include "modem/fft.h"
#include "modem/oscillator.h"
#include "modem/powers.h"
#include "modem/spectrum.h"
#include "modem/weighted_sum.h"

#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

namespace fastpolar::modem {
namespace {

/// A longer signal is cut into pieces, since a real carrier does not keep its phase for ever.
constexpr int longest_piece = 2304;
/// Sizes of transforms are multiples of this, so that there are few, and all are fast.
constexpr int size_step = 256;
/// Over the mean of the signal's band. Noise alone reaches it in under one piece of 100.
constexpr float least_peak = 13;
constexpr int most_carriers = 12;
/// A cubic envelope takes up an error in frequency, a drift, or a second carrier very close by.
constexpr int envelope_terms = 4;
/// Over the median power, once the carriers are gone.
constexpr float loudest_trusted = 5;
constexpr int sweeps_around_burst = 6;

/// Gram's polynomials, which are orthonormal over `count` evenly spaced points. Each has a row, and
/// then a row times j, so that a sum of rows with real weights can give any envelope.
Samples envelope_rows(int count) {
    const auto link = [n = 1.0 * count](int degree) {
        const double square = degree * degree;
        return static_cast<float>(std::sqrt(square * (n * n - square) / (16 * square - 4)));
    };
    Samples rows(std::size_t{2} * envelope_terms * count);
    std::vector<float> values(count, 1 / std::sqrt(static_cast<float>(count)));
    std::vector<float> lower(count);
    for (int degree = 0; degree < envelope_terms; ++degree) {
        const float back = link(degree);
        const float gain = 1 / link(degree + 1);
        for (int i = 0; i < count; ++i) {
            rows[2 * degree * count + i] = {values[i], 0};
            rows[(2 * degree + 1) * count + i] = {0, values[i]};
            const float x = static_cast<float>(2 * i - count + 1) / 2;
            lower[i] = std::exchange(values[i], gain * (x * values[i] - back * lower[i]));
        }
    }
    return rows;
}

/// Looks for peaks in signals of one length.
class PeakFinder {
public:
    PeakFinder(int count, Background background)
        : background_(background), window_(hann_window(count)),
          fft_((count + size_step - 1) / size_step * size_step, Fft::Direction::forward),
          powers_(fft_.size()) {}

    /// The frequency of the strongest, in radians a sample.
    std::optional<double> strongest(const Sample* samples) {
        const auto count = static_cast<int>(window_.size());
        const int size = fft_.size();
        multiply(fft_.in(), samples, window_.data(), count);
        // Keeps the powers in range at any gain.
        scale(fft_.in(), 1 / std::sqrt(energy(samples, count) + least_power), count);
        const Sample* bins = fft_.run();
        powers(powers_.data(), bins + size / 2, size / 2);
        powers(&powers_[size / 2], bins, size / 2);
        const auto peak = std::max_element(powers_.begin() + 1, powers_.end() - 1);
        const auto bin = static_cast<int>(peak - powers_.begin());
        if (*peak <= least_peak * level_under(bin)) {
            return std::nullopt;
        }
        return 2 * pi * (bin + peak_offset(peak[-1], *peak, peak[1])) / size - pi;
    }

private:
    float mean_of(int first, int count) const {
        const auto begin = powers_.begin() + std::clamp(first, 0, fft_.size() - count);
        return std::accumulate(begin, begin + count, 0.0F) / static_cast<float>(count);
    }

    float level_under(int bin) const {
        if (background_ == Background::flat) {
            return mean_of(fft_.size() / 4, fft_.size() / 2);
        }
        constexpr int peak_reach = 3;
        const int side = fft_.size() / 16;
        return std::max(mean_of(bin - peak_reach - side, side),
                        mean_of(bin + peak_reach + 1, side));
    }

    Background background_;
    std::vector<float> window_;
    Fft fft_;
    std::vector<float> powers_; ///< With zero frequency in the middle.
};

/// Cancels the carriers in one piece.
class Canceller {
public:
    Canceller(Sample* samples, int count, Background background)
        : samples_(samples), count_(count), finder_(count, background) {}

    void run() {
        cancel_peaks();
        if (tones_.empty()) {
            return;
        }
        // A strong burst leaks into the fits, which spread it over the whole piece.
        trust_ = trust_in({samples_, samples_ + count_}, loudest_trusted);
        if (*std::min_element(trust_.begin(), trust_.end()) < 0.25F) {
            refit(sweeps_around_burst);
            cancel_peaks();
        }
    }

private:
    const Sample* trusted() {
        if (trust_.empty()) {
            return samples_;
        }
        trusted_.resize(count_);
        multiply(trusted_.data(), samples_, trust_.data(), count_);
        return trusted_.data();
    }

    void subtract_fit(const Samples& tone) {
        Samples envelope(count_);
        multiply_conjugate(envelope.data(), trusted(), tone.data(), count_);
        Terms terms;
        for (int row = 0; row < 2 * envelope_terms * count_; row += 2 * count_) {
            const Sample weight = correlation(envelope.data(), &rows_[row], count_);
            terms.push_back({row, weight.real()});
            terms.push_back({row + count_, weight.imag()});
        }
        weighted_sum(envelope.data(), rows_.data(), terms, count_);
        multiply(envelope.data(), envelope.data(), tone.data(), count_);
        subtract(parts(samples_), parts(samples_), parts(envelope.data()), 2 * count_);
    }

    void refit(int sweeps) {
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            for (const Samples& tone : tones_) {
                subtract_fit(tone);
            }
        }
    }

    void cancel_peaks() {
        while (tones_.size() < most_carriers) {
            const std::optional<double> frequency = finder_.strongest(trusted());
            if (!frequency) {
                return;
            }
            if (tones_.empty()) {
                rows_ = envelope_rows(count_);
            }
            oscillate(tones_.emplace_back(count_).data(), count_, 0, *frequency);
            subtract_fit(tones_.back());
            // The new carrier had leaked into the others' fits, and their errors into its own.
            refit(tones_.size() > 1 ? 2 : 0);
        }
    }

    Sample* samples_;
    int count_;
    PeakFinder finder_;
    std::vector<Samples> tones_;
    Samples rows_;
    Powers trust_; ///< Empty while all samples count alike.
    Samples trusted_;
};

} // namespace

void cancel_carriers(Sample* samples, int count, Background background) {
    for (int pieces = (count + longest_piece - 1) / longest_piece; pieces > 0; --pieces) {
        const int piece = count / pieces;
        Canceller(samples, piece, background).run();
        samples += piece;
        count -= piece;
    }
}

} // namespace fastpolar::modem
