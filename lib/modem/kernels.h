// SPDX-License-Identifier: GPL-3.0-or-later
// The two loops that VOLK lacks. They are compiled for each instruction set, so this header holds
// plain data only.
#pragma once

namespace fastpolar::modem {

/// One term of a sum of rows: the row that starts `offset` samples in, times `weight`.
struct Term {
    int offset = 0;
    float weight = 0;
};

/// The screen takes points in whole groups, which fill the widest register.
constexpr int screen_group = 16;

/// The differences ([0]) and the sums ([1]) of points a symbol apart, in rows of real ([][0]) and
/// of imaginary ([][1]) parts.
struct PairRows {
    const float* row[2][2];
};

struct Kernels {
    /// See weighted_sum.h. Samples are pairs of floats.
    void (*weighted_sum)(float* out, const float* in, const Term* terms, int term_count, int count);
    /// See screen.h. `scales` has a value for each group.
    void (*screen_scores)(float* out, const PairRows& pairs, const float* scales, int count);
};

/// Those of the instruction set that "auto" stands for.
const Kernels& best_kernels();

} // namespace fastpolar::modem
