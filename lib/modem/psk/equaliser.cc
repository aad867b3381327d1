// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/equaliser.h"

#include "modem/array_math.h"
#include "modem/powers.h"

namespace fastpolar::modem {
namespace {

constexpr int learning_sweeps = 4;
/// In variances of its estimate. A weaker tap is taken for noise.
constexpr float weakest_tap = 3.5F;
/// In points. Transforms are multiples of it, and it is the least room for the filter's tails.
constexpr int transform_step = 256;
/// Over the median power. Fading and echoes seldom make a burst swell so far.
constexpr float louder_than_lesson = 3;
constexpr float louder_than_section = 8;

} // namespace

Equaliser::Equaliser(const Lesson& lesson) : amplitude_(lesson.amplitude) {
    // Nearer to its ends, unknown symbols would be heard too.
    const int size = static_cast<int>(lesson.expected.size()) - 2 * echo_reach;
    for (int late = 0; late < 2; ++late) {
        Samples heard =
            lesson.excerpt.symbols(lesson.origin, lesson.offset + 2 * echo_reach + late, size);
        scale(heard.data(), 1 / amplitude_, size);
        noise_ += learn(taps_[late], std::move(heard), lesson.expected) / 2;
    }
}

// Least squares, a tap at a time. Taps that hardly stand out from the noise are shrunk to zero.
float Equaliser::learn(TapRow& taps, Samples heard, const Samples& expected) {
    const auto size = static_cast<int>(heard.size());
    const Powers trust = trust_in(heard, louder_than_lesson);
    Samples& rest = heard;
    Samples part(size);
    multiply(rest.data(), rest.data(), trust.data(), size);
    multiply(part.data(), &expected[echo_reach], trust.data(), size);
    const float known = correlation(part.data(), &expected[echo_reach], size).real() + least_power;
    const auto noise = [&] { return energy(rest.data(), size) / static_cast<float>(size); };
    for (int sweep = 0; sweep < learning_sweeps; ++sweep) {
        const float limit = weakest_tap * noise() / known;
        for (int i = 0; i <= 2 * echo_reach; ++i) {
            const Sample* delayed = &expected[2 * echo_reach - i];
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
    const float all = energy(taps_[0].data(), 2 * echo_reach + 1);
    return all - std::norm(taps_[0][echo_reach]) >
           std::max(0.1F * noise_, least_trusted_noise * all);
}

// In fading, the signal may be far stronger or weaker than it was in the lesson.
float Equaliser::noise_beside(const Excerpt& excerpt) const {
    const float heard =
        quantile(local_means(powers_of(excerpt.points())), 0.5) / amplitude_ / amplitude_;
    const float signal = energy(taps_[0].data(), 2 * echo_reach + 1);
    const float swell = std::max((heard - noise_) / (signal + least_power), 1.0F);
    return std::max(noise_ / swell, least_trusted_noise * signal) + least_power;
}

Equaliser::Result Equaliser::apply(const Excerpt& excerpt) const {
    const Samples& points = excerpt.points();
    const int size = (static_cast<int>(points.size()) / transform_step + 2) * transform_step;
    MmseFilter filter(size);
    const float noise = filter.design(taps_, noise_beside(excerpt));
    // The filter's long tails would smear a stronger burst over its neighbours.
    multiply(filter.in(), points.data(), trust_in(points, louder_than_section).data(),
             static_cast<int>(points.size()));
    const Sample* equalised = filter.run();
    return {{excerpt.first(), {equalised, equalised + points.size()}}, noise};
}

} // namespace fastpolar::modem
