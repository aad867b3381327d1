// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/powers.h"

#include "modem/array_math.h"

#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int neighbours = 4;
constexpr int neighbourhood = 2 * neighbours + 1;

} // namespace

Powers powers_of(const Samples& samples) {
    Powers result(samples.size());
    powers(result.data(), samples.data(), static_cast<int>(samples.size()));
    return result;
}

// Each window is summed afresh. A running sum would keep the rounding errors of a strong burst.
Powers local_means(const Powers& powers) {
    const auto size = static_cast<int>(powers.size());
    Powers padded(size + 2 * neighbours);
    std::copy(powers.begin(), powers.end(), padded.begin() + neighbours);
    for (int i = 0; i < neighbours; ++i) {
        padded[i] = powers[std::min(neighbours + 1 + i, size - 1)];
        padded[size + neighbours + i] = powers[std::max(size - neighbours - 2 - i, 0)];
    }
    Powers means(size);
    for (int i = 0; i < size; ++i) {
        float sum = 0;
        for (int j = 0; j < neighbourhood; ++j) {
            sum += padded[i + j];
        }
        means[i] = sum * (1.0F / neighbourhood);
    }
    return means;
}

float quantile(const Powers& means, double share) {
    Powers some;
    some.reserve(means.size() / neighbourhood + 1);
    for (std::size_t i = 0; i < means.size(); i += neighbourhood) {
        some.push_back(std::isnan(means[i]) ? INFINITY : means[i]);
    }
    const auto place =
        some.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(some.size()));
    std::nth_element(some.begin(), place, some.end());
    return *place;
}

float quiet_level(const Powers& means) {
    constexpr float lower_quartile_of_noise = 0.76F;
    return quantile(means, 0.25) / lower_quartile_of_noise;
}

Powers trust_in(const Samples& samples, float loudest) {
    Powers trust = local_means(local_means(powers_of(samples)));
    const float limit = loudest * quantile(trust, 0.5) + least_power;
    for (float& each : trust) {
        each = limit / std::max(limit, each);
        each *= each;
    }
    return trust;
}

} // namespace fastpolar::modem
