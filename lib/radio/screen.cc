#include "radio/screen.h"

#include "radio/array_math.h"
#include "radio/vectors.h"

namespace fastpolar::radio {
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
        using Quad = Lanes<4>;
        Quad::Vector power{};
        for (const Row& row : points_) {
            for (int i = start; i < start + group; i += Quad::count) {
                Quad::Vector values;
                Quad::load(values, &row[i]);
                power += values * values;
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

// Once the loops are unrolled the preamble is constant, and its levels turn into signs.
template <class L>
void Screen::score(int count) {
    using Vector = typename L::Vector;
    for (int point = 0; point < count; point += L::count) {
        Vector turns[2] = {};
        Vector before[2] = {};
#pragma GCC unroll 16
        for (int first = 0; first < preamble_symbols; first += 8) {
            Vector byte[2] = {};
#pragma GCC unroll 8
            for (int term = 0; term < 8; ++term) {
                const int part = term % 2;
                const int symbol = first + term - part;
                const bool agree = preamble_levels[symbol] == preamble_levels[symbol + 1];
                Vector pair;
                L::load(pair, pairs_[agree ? 1 : 0][part].data() + point + 2 * symbol);
                pair *= preamble_levels[symbol];
                byte[part] = symbol == first ? pair : byte[part] + pair;
            }
            turns[0] += byte[0] * before[0] + byte[1] * before[1];
            turns[1] += byte[1] * before[0] - byte[0] * before[1];
            before[0] = byte[0];
            before[1] = byte[1];
        }
        // Scaling first keeps the square in range at any gain.
        turns[0] *= scales_[point / group];
        turns[1] *= scales_[point / group];
        L::store(&scores_[point], turns[0] * turns[0] + turns[1] * turns[1]);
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
    run_vectorised([&](auto lanes) { score<decltype(lanes)>(count); });
    passes_.clear();
    for (int i = 0; i < count; ++i) {
        if (scores_[i] > least_turns * least_turns) {
            passes_.push_back(i);
        }
    }
    return passes_;
}

} // namespace fastpolar::radio
