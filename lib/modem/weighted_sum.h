// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/kernels.h"
#include "modem/samples.h"

namespace fastpolar::modem {

using Terms = std::vector<Term>;

/// out[i] is the sum of weight * in[offset + i] over the terms: a filter, run along time. VOLK
/// has only the dot product for one output, and a call of it costs more than these filters do.
inline void weighted_sum(Sample* out, const Sample* in, const Terms& terms, int count) {
    best_kernels().weighted_sum(parts(out), parts(in), terms.data(), static_cast<int>(terms.size()),
                                count);
}

} // namespace fastpolar::modem
