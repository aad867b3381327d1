// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/screen.h"

#include "modem/array_math.h"

namespace fastpolar::modem {
namespace {

/// The turns' sum over the power of 128 symbols. A clean preamble gives 7.5.
constexpr float least_turns = 0.68F;
/// The groups that lie under the preamble, wherever in a group it starts.
constexpr int inner_groups = Screen::reach / Screen::group - 1;
constexpr int scan_points = 64;

} // namespace

// Each window is summed afresh. A running sum would keep the rounding errors of a strong burst.
void Screen::measure_power(const Sample* points, int count) {
    static_assert(group == 16);
    powers(powers_.data(), points, count + reach);
    std::array<float, (max_points + reach) / group> totals{};
    for (int start = group; start < count + reach - group; start += group) {
        const float* row = &powers_[start];
        std::array<float, 4> sums{};
        for (int i = 0; i < 4; ++i) {
            sums[i] = (row[i] + row[i + 4]) + (row[i + 8] + row[i + 12]);
        }
        totals[start / group] = (sums[0] + sums[2]) + (sums[1] + sums[3]);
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
    measure_power(points, count);
    const PairRows rows = {
        {{pairs_[0][0].data(), pairs_[0][1].data()}, {pairs_[1][0].data(), pairs_[1][1].data()}}};
    best_kernels().screen_scores(scores_.data(), rows, scales_.data(), count);
    passes_.clear();
    const auto is_high = [](float score) { return score > least_turns * least_turns; };
    for (int first = 0; first < count; first += scan_points) {
        const int end = std::min(first + scan_points, count);
        // Counting takes vectors, and seldom finds any.
        int high = 0;
        for (int i = first; i < end; ++i) {
            high += is_high(scores_[i]) ? 1 : 0;
        }
        for (int i = first; high > 0 && i < end; ++i) {
            if (is_high(scores_[i])) {
                passes_.push_back(i);
            }
        }
    }
    return passes_;
}

} // namespace fastpolar::modem
