// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/front_end/fsk_canceller.h"

#include "modem/array_math.h"
#include "modem/powers.h"
#include "modem/spectrum.h"

#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int fsk_frame_symbols = 256;
/// The correlation across a symbol. Noise and the wanted signal have none.
constexpr float least_memory = 0.4F;
/// A carrier keeps more than this share of it across many symbols.
constexpr float carrier_memory = 0.7F;
/// A wanted signal has over 0.7, even with another on top of it.
constexpr float kept_phase = 0.55F;
constexpr int smoothed_bins = 32;
/// The variance of the power over its mean's square. It is 1 for noise.
constexpr float most_ripple = 0.35F;

/// The frame's spectrum is round.
Powers smoothed_spectrum(const Sample* bins, int size) {
    Powers powers(size);
    modem::powers(powers.data(), bins, size);
    Powers smoothed(size);
    double sum = 0;
    for (int i = 0; i < size + smoothed_bins - 1; ++i) {
        sum += powers[i % size] - (i < smoothed_bins ? 0.0 : powers[i - smoothed_bins]);
        if (i >= smoothed_bins - 1) {
            smoothed[(i + 1 - smoothed_bins / 2) % size] = static_cast<float>(sum);
        }
    }
    return smoothed;
}

/// Where the neighbour's spectrum is weaker, the filter would follow the noise or the wanted
/// signal.
float followed_level(const Powers& spectrum) {
    const auto size = static_cast<int>(spectrum.size());
    const auto peak =
        static_cast<int>(std::max_element(spectrum.begin(), spectrum.end()) - spectrum.begin());
    Powers beside(fsk_frame_symbols);
    for (int i = 0; i < fsk_frame_symbols; ++i) {
        beside[i] = spectrum[(peak + size + i - fsk_frame_symbols / 2) % size];
    }
    return std::max({8 * quantile(spectrum, 0.5), 4 * quantile(beside, 0.25), 1e-9F});
}

bool has_steady_envelope(const float* powers, int count) {
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < count; ++i) {
        sum += powers[i];
        squares += static_cast<double>(powers[i]) * powers[i];
    }
    return count * squares < (1 + most_ripple) * sum * sum;
}

} // namespace

FskCanceller::FskCanceller(int symbol_samples, std::int64_t first, int wanted_memory)
    : symbol_samples_(symbol_samples), wanted_memory_(wanted_memory),
      window_(hann_window(fsk_frame_symbols * symbol_samples)),
      forward_(fsk_frame_symbols * symbol_samples, Fft::Direction::forward),
      inverse_(forward_.size(), Fft::Direction::inverse), output_(first) {}

// The middle half of a frame is enough to judge by, and neighbouring frames' halves join up.
bool FskCanceller::is_narrow_but_no_carrier(const Sample* frame) const {
    const int count = forward_.size() / 2;
    const Sample* middle = frame + count / 2;
    const float total = energy(middle, count) + least_power;
    const auto memory = [&](std::ptrdiff_t symbols) {
        return std::abs(correlation(middle + symbols * symbol_samples_, middle, count)) / total;
    };
    const float near = memory(1);
    // A preamble of FSK repeats itself, but hardly at both lags.
    return near > least_memory && std::min(memory(13), memory(21)) < carrier_memory * near;
}

Samples FskCanceller::neighbour_in(const Sample* frame) {
    const int size = forward_.size();
    if (!is_narrow_but_no_carrier(frame)) {
        return {};
    }
    std::copy_n(frame, size, forward_.in());
    // Keeps the powers in range at any gain.
    scale(forward_.in(), 1 / std::sqrt(energy(frame, size) + least_power), size);
    const Sample* bins = forward_.run();
    Powers gains = smoothed_spectrum(bins, size);
    const float level = followed_level(gains);
    for (float& gain : gains) {
        gain = gain * gain / (gain * gain + level * level);
    }
    multiply(inverse_.in(), bins, gains.data(), size);
    const Sample* filtered = inverse_.run();

    Powers& factors = gains;
    powers(factors.data(), filtered, size);
    if (!has_steady_envelope(&factors[size / 8], size - size / 4)) {
        return {};
    }
    for (float& factor : factors) {
        factor = 1 / std::sqrt(factor + least_power);
    }
    Samples neighbour(size);
    multiply(neighbour.data(), filtered, factors.data(), size);
    const int pairs = size - wanted_memory_;
    if (wanted_memory_ > 0 &&
        std::abs(correlation(&neighbour[wanted_memory_], neighbour.data(), pairs)) >
            kept_phase * static_cast<float>(pairs)) {
        return {};
    }
    const float amplitude = correlation(frame, neighbour.data(), size).real();
    scale(neighbour.data(), amplitude / static_cast<float>(size), size);
    multiply(neighbour.data(), neighbour.data(), window_.data(), size);
    return neighbour;
}

std::optional<std::int64_t> FskCanceller::proceed(const History& input) {
    std::optional<std::int64_t> first_changed;
    const int half = forward_.size() / 2;
    for (std::int64_t first = output_.end(); first + forward_.size() <= input.end();
         first += half) {
        float* out = parts(output_.append(input.at(first), half));
        if (!overlap_.empty()) {
            subtract(out, out, parts(&overlap_[half]), 2 * half);
        }
        overlap_ = neighbour_in(input.at(first));
        if (!overlap_.empty()) {
            subtract(out, out, parts(overlap_.data()), 2 * half);
            first_changed = first_changed.value_or(first);
            changed_until_ = first + forward_.size();
        }
    }
    return first_changed;
}

} // namespace fastpolar::modem
