// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/kernels.h"
#include "modem/samples.h"

#include <array>

namespace fastpolar::modem {

using Terms = std::vector<Term>;

/// out[i] is the sum of weight * in[offset + i] over the terms: a filter, run along time. VOLK
/// has only the dot product for one output, and a call of it costs more than these filters do.
inline void weighted_sum(Sample* out, const Sample* in, const Terms& terms, int count) {
    best_kernels().weighted_sum(parts(out), parts(in), terms.data(), static_cast<int>(terms.size()),
                                count);
}

/// One output of a filter. Each tap stands twice, for the real and the imaginary part.
template <std::size_t size>
Sample filtered(const Sample* samples, const std::array<float, size>& taps) {
    std::array<float, 8> sums{};
    for (std::size_t first = 0; first < size; first += sums.size()) {
        for (std::size_t i = 0; i < sums.size(); ++i) {
            sums[i] += parts(samples)[first + i] * taps[first + i];
        }
    }
    return {(sums[0] + sums[4]) + (sums[2] + sums[6]), (sums[1] + sums[5]) + (sums[3] + sums[7])};
}

} // namespace fastpolar::modem
