// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/rate_recovery.h"

#include "kernels/soft_kernels.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar {
namespace {

float erased_if_nan(float x) { return std::isnan(x) ? 0 : x; }

} // namespace

RateRecovery::RateRecovery(const MotherCode& code)
    : code_(code), is_needed_(code.spec.length < kernels::sample_size || code.window_start != 0 ||
                              code.segment_sent_bits != code.spec.length) {
    if (code.window_start >= 0) {
        return;
    }
    std::vector<bool> seen(code.spec.length);
    for (int i = 0; i < code.segment_sent_bits; ++i) {
        const int position = code.spec.sent[i];
        (seen[position] ? repeats_ : firsts_).push_back({i, position});
        seen[position] = true;
    }
}

void RateRecovery::recover(const float* received, float* mother) const {
    if (code_.window_start >= 0) {
        std::copy_n(received, code_.segment_sent_bits, mother + code_.window_start);
    }
    for (const Move move : firsts_) {
        mother[move.to] = received[move.from];
    }
    for (const Move move : repeats_) {
        mother[move.to] = erased_if_nan(mother[move.to]) + erased_if_nan(received[move.from]);
    }
    for (int filled = code_.spec.length; filled < kernels::sample_size; filled *= 2) {
        std::copy_n(mother, filled, mother + filled);
    }
}

std::vector<int> RateRecovery::positions_sent() const {
    std::vector<int> positions;
    if (code_.window_start >= 0) {
        positions.resize(code_.segment_sent_bits);
        std::iota(positions.begin(), positions.end(), code_.window_start);
    }
    for (const Move move : firsts_) {
        positions.push_back(move.to);
    }
    std::sort(positions.begin(), positions.end());
    return positions;
}

} // namespace fastpolar
