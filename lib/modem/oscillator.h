// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/samples.h"

#include <algorithm>

namespace fastpolar::modem {

/// Writes phasors that start at `radians` and advance by `step`. Doubling what is there keeps the
/// rounding errors small, and has no chain of products to wait for.
inline void oscillate(Sample* out, int count, double radians, double step) {
    out[0] = phasor(radians);
    std::complex<double> turn = std::polar(1.0, step);
    for (int done = 1; done < count; done *= 2, turn *= turn) {
        const auto real = static_cast<float>(turn.real());
        const auto imag = static_cast<float>(turn.imag());
        std::transform(out, out + std::min(done, count - done), out + done, [=](Sample x) {
            return Sample(x.real() * real - x.imag() * imag, x.real() * imag + x.imag() * real);
        });
    }
}

} // namespace fastpolar::modem
