// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/screen.h"

#include "modem/array_math.h"

namespace fastpolar::modem {
namespace {

/// The turns' sum over the power of 128 symbols. A clean preamble gives 7.5.
constexpr float least_turns = 0.68F;
/// The groups that lie under the preamble, wherever in a group it starts.
constexpr int inner_groups = Screen::reach / Screen::group - 1;

} // namespace

// Each window is summed afresh. A running sum would keep the rounding errors of a strong burst.
void Screen::measure_power(int count) {
    std::array<float, (max_points + reach) / group> totals{};
    for (int start = group; start < count + reach - group; start += group) {
        std::array<float, 4> power{};
        for (const Row& row : points_) {
            for (int i = 0; i < group; ++i) {
                power[i % 4] += row[start + i] * row[start + i];
            }
        }
        totals[start / group] = power[0] + power[1] + power[2] + power[3];
    }
    std::fill(scales_.begin(), scales_.end(), least_power);
    for (int i = 1; i <= inner_groups; ++i) {
        add(scales_.data(), scales_.data(), &totals[i], count / group);
    }
    for (float& scale : scales_) {
        scale = 1.0F * inner_groups * group / preamble_symbols / scale;
    }
}

const std::vector<int>& Screen::passes(const Sample* points, int count) {
    split_parts(points_[0].data(), points_[1].data(), points, count + reach);
    for (int part = 0; part < 2; ++part) {
        const float* row = points_[part].data();
        subtract(pairs_[0][part].data(), row, row + 2, count + reach - 2);
        add(pairs_[1][part].data(), row, row + 2, count + reach - 2);
    }
    measure_power(count);
    const PairRows rows = {
        {{pairs_[0][0].data(), pairs_[0][1].data()}, {pairs_[1][0].data(), pairs_[1][1].data()}}};
    best_kernels().screen_scores(scores_.data(), rows, scales_.data(), count);
    passes_.clear();
    for (int i = 0; i < count; ++i) {
        if (scores_[i] > least_turns * least_turns) {
            passes_.push_back(i);
        }
    }
    return passes_;
}

} // namespace fastpolar::modem
