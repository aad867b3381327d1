// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/front_end/front_end.h"

#include <cmath>

namespace fastpolar::modem {

FrontEnd::FrontEnd(double symbol_samples, double step, std::int64_t first)
    : blanker_(symbol_samples), resampler_(step), output_(first) {
    input_.extend(Resampler::reach);
    output_.extend(static_cast<int>(-first));
}

void FrontEnd::take(const Sample* samples, int count) {
    constexpr float largest = 1e15F;
    std::transform(parts(samples), parts(samples + count), parts(input_.extend(count)),
                   [](float x) { return std::abs(x) < largest ? x : 0; });
    input_.forget_before(resampler_.proceed(input_, blanker_.proceed(input_), output_));
}

} // namespace fastpolar::modem
