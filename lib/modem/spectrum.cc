// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/spectrum.h"

#include "modem/oscillator.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {

std::vector<float> hann_window(int size) {
    Samples turn(size);
    oscillate(turn.data(), size, 0, 2 * pi / size);
    std::vector<float> window(size);
    std::transform(turn.begin(), turn.end(), window.begin(),
                   [](Sample x) { return (1 - x.real()) / 2; });
    return window;
}

void copy_around_zero(const Sample* bins, int size, Samples& kept) {
    const auto wanted = static_cast<int>(kept.size());
    for (int done = 0, from = (size - wanted / 2 % size) % size; done < wanted; from = 0) {
        const int count = std::min(wanted - done, size - from);
        std::copy_n(bins + from, count, &kept[done]);
        done += count;
    }
}

double windowed_sinc(double time, int reach) {
    const double x = pi * time;
    return x == 0 ? 1 : (1 + std::cos(x / reach)) / 2 * std::sin(x) / x;
}

double peak_offset(float before, float middle, float after) {
    const double rise = std::sqrt(middle) - std::sqrt(before);
    const double fall = std::sqrt(middle) - std::sqrt(after);
    return rise + fall > 0 ? (rise - fall) / (2 * (rise + fall)) : 0;
}

} // namespace fastpolar::modem
