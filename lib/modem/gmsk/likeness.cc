// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/likeness.h"

#include "modem/gmsk/format.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar::modem::gmsk {
namespace {

using Values = std::vector<float>;

/// In standard deviations of the correlation between unrelated bursts.
constexpr double least_likeness = 4.5;
/// In symbols. A detection that only resembles a marker has a rough delay and clock.
constexpr int lag_error = 2;

/// Returns the correlation of `a[i + lag]` and `b[i]`, in standard deviations of chance.
double likeness(const Values& a, const Values& b, int lag) {
    double sum = 0;
    double squares = least_power;
    const int end = std::min(static_cast<int>(b.size()), static_cast<int>(a.size()) - lag);
    for (int i = std::max(0, -lag); i < end; ++i) {
        const double product = a[i + lag] * b[i];
        sum += product;
        squares += product * product;
    }
    return sum / std::sqrt(squares);
}

/// Returns a soft value for each bit on the air, which is the product of neighbouring symbols. A
/// slip of the phase spoils only one of them, and mirroring at most inverts them all. The
/// markers get zeros, since every burst has them.
Values air_bits_of(const Samples& symbols) {
    Values bits;
    for (int i = 1; i < static_cast<int>(symbols.size()); ++i) {
        bits.push_back(is_marker(i) ? 0 : symbols[i].real() * symbols[i - 1].real());
    }
    return bits;
}

/// Returns by how much each symbol's magnitude differs from their mean.
Values noise_of(const Samples& symbols) {
    Values noise(symbols.size());
    std::transform(symbols.begin(), symbols.end(), noise.begin(),
                   [](Sample symbol) { return std::abs(symbol.real()); });
    const float mean =
        std::accumulate(noise.begin(), noise.end(), 0.0F) / static_cast<float>(noise.size());
    for (float& value : noise) {
        value -= mean;
    }
    return noise;
}

} // namespace

bool share_bits(const Samples& a, const Samples& b, int lag) {
    const Values a_bits = air_bits_of(a);
    const Values b_bits = air_bits_of(b);
    for (int error = -lag_error; error <= lag_error; ++error) {
        if (std::abs(likeness(a_bits, b_bits, lag + error)) > least_likeness) {
            return true;
        }
    }
    return false;
}

bool share_noise(const Samples& a, const Samples& b) {
    return std::abs(likeness(noise_of(a), noise_of(b), 0)) > least_likeness;
}

} // namespace fastpolar::modem::gmsk
