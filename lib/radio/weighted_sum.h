#pragma once

#include "radio/samples.h"

namespace fastpolar::radio {

/// One term of a sum of rows: the row that starts `offset` samples in, times `weight`.
struct Term {
    int offset = 0;
    float weight = 0;
};
using Terms = std::vector<Term>;

/// out[i] is the sum of weight * in[offset + i] over the terms: a filter, run along time. VOLK
/// has only the dot product for one output, and a call of it costs more than these filters do.
void weighted_sum(Sample* out, const Sample* in, const Terms& terms, int count);

} // namespace fastpolar::radio
