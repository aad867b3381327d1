// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/equaliser.h"

#include "modem/array_math.h"
#include "modem/fft.h"
#include "modem/powers.h"
#include "modem/psk/pulse.h"

namespace fastpolar::modem {
namespace {

constexpr int learning_sweeps = 4;
/// In variances of its estimate. A weaker tap is taken for noise.
constexpr float weakest_tap = 3.5F;
/// Of the signal's power. Under it, the filter would chase the errors of the taps.
constexpr float least_trusted_noise = 0.003F;
/// The matched filter leaves no noise beyond the pulse's band, but the taps' errors reach there.
constexpr float noise_beyond_band = 0.04F;
/// In points. Transforms are multiples of it, and it is the least room for the filter's tails.
constexpr int transform_step = 256;
/// Over the median power. Fading and echoes seldom make a burst swell so far.
constexpr float louder_than_lesson = 3;
constexpr float louder_than_section = 8;

} // namespace

Equaliser::Equaliser(const Lesson& lesson) : amplitude_(lesson.amplitude) {
    // Nearer to its ends, unknown symbols would be heard too.
    const int size = static_cast<int>(lesson.expected.size()) - 2 * reach;
    for (int late = 0; late < 2; ++late) {
        Samples heard(size);
        for (int start = 0; start < size; start += Excerpt::max_read) {
            lesson.excerpt.read_symbols(lesson.origin, lesson.offset + 2 * (reach + start) + late,
                                        std::min(Excerpt::max_read, size - start), &heard[start]);
        }
        scale(heard.data(), 1 / amplitude_, size);
        noise_ += learn(taps_[late], std::move(heard), lesson.expected) / 2;
    }
}

// Least squares, a tap at a time. Taps that hardly stand out from the noise are shrunk to zero.
float Equaliser::learn(Taps& taps, Samples heard, const Samples& expected) {
    const auto size = static_cast<int>(heard.size());
    const Powers trust = trust_in(heard, louder_than_lesson);
    Samples& rest = heard;
    Samples part(size);
    multiply(rest.data(), rest.data(), trust.data(), size);
    multiply(part.data(), &expected[reach], trust.data(), size);
    const float known = correlation(part.data(), &expected[reach], size).real() + least_power;
    const auto noise = [&] { return energy(rest.data(), size) / static_cast<float>(size); };
    for (int sweep = 0; sweep < learning_sweeps; ++sweep) {
        const float limit = weakest_tap * noise() / known;
        for (int i = 0; i <= 2 * reach; ++i) {
            const Sample* delayed = &expected[2 * reach - i];
            const Sample fit = taps[i] + correlation(rest.data(), delayed, size) / known;
            const float doubt = limit / (std::norm(fit) + least_power);
            const Sample tap = doubt < 1 ? fit * (1 - doubt * doubt) : 0;
            if (tap != taps[i]) {
                std::fill(part.begin(), part.end(), tap - taps[i]);
                multiply(part.data(), part.data(), delayed, size);
                multiply(part.data(), part.data(), trust.data(), size);
                subtract(parts(rest.data()), parts(rest.data()), parts(part.data()), 2 * size);
                taps[i] = tap;
            }
        }
    }
    return noise();
}

bool Equaliser::is_worthwhile() const {
    const float all = energy(taps_[0].data(), 2 * reach + 1);
    return all - std::norm(taps_[0][reach]) > std::max(0.1F * noise_, least_trusted_noise * all);
}

// In fading, the signal may be far stronger or weaker than it was in the lesson.
float Equaliser::noise_beside(const Excerpt& excerpt) const {
    const float heard =
        quantile(local_means(powers_of(excerpt.points())), 0.5) / amplitude_ / amplitude_;
    const float signal = energy(taps_[0].data(), 2 * reach + 1);
    const float swell = std::max((heard - noise_) / (signal + least_power), 1.0F);
    return std::max(noise_ / swell, least_trusted_noise * signal) + least_power;
}

Equaliser::Result Equaliser::apply(const Excerpt& excerpt) const {
    const Samples& points = excerpt.points();
    const int size = (static_cast<int>(points.size()) / transform_step + 2) * transform_step;
    Fft forward(size, Fft::Direction::forward);
    for (int i = 0; i < 2 * (2 * reach + 1); ++i) {
        forward.in()[(i - 2 * reach + size) % size] = taps_[i % 2][i / 2];
    }
    const Sample* channel = forward.run();

    // Each frequency and its alias at the symbol rate carry the same symbols.
    const float noise = noise_beside(excerpt);
    Samples filter(size);
    float gain = 0;
    for (int bin = 0; bin < size / 2; ++bin) {
        const auto root = static_cast<float>(pulse_spectrum(2.0 * bin / size));
        const std::array<float, 2> shares = {root * root, 1 - root * root};
        float snr = 0;
        for (int alias = 0; alias < 2; ++alias) {
            const int i = bin + alias * size / 2;
            const float trust = 1 / (2 * noise * (shares[alias] + noise_beyond_band));
            filter[i] = std::conj(channel[i]) * trust;
            snr += std::norm(channel[i]) * trust / 2;
        }
        filter[bin] /= 1 + snr;
        filter[bin + size / 2] /= 1 + snr;
        gain += snr / (1 + snr) * 2 / static_cast<float>(size);
    }
    if (!(gain > 0.01F && gain < 1)) {
        return {excerpt, 1};
    }

    // The filter's long tails would smear a stronger burst over its neighbours.
    std::fill_n(forward.in(), size, 0);
    multiply(forward.in(), points.data(), trust_in(points, louder_than_section).data(),
             static_cast<int>(points.size()));
    Fft inverse(size, Fft::Direction::inverse);
    multiply(inverse.in(), forward.run(), filter.data(), size);
    scale(inverse.in(), 1 / (gain * static_cast<float>(size)), size);
    const Sample* equalised = inverse.run();
    return {{excerpt.first(), {equalised, equalised + points.size()}}, 1 / gain - 1};
}

} // namespace fastpolar::modem
