// SPDX-License-Identifier: GPL-3.0-or-later
// Brings soft values of any scale into the decoder's range.
#include "kernels/vector/sorting.h"
#include "kernels/vector/tables.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {
namespace {

using Floats = Reg<float>;
constexpr int floats_per_reg = width / sizeof(float);

constexpr int run_bytes = sample_runs * sizeof(float);
constexpr int regs_per_run = most(1, run_bytes / width);

/// Ranks that lie `Distance` bytes apart.
template <int Distance>
struct Spaced {
    static constexpr int offset(int rank) { return rank * Distance; }
};

FASTPOLAR_OUTLINE Quartiles quartiles(const float* frame, const int* starts) {
    using Keys = Reg<std::uint32_t>;
    // One less than the bits of the magnitude: zero joins NaN and infinity at the top.
    constexpr std::uint32_t last_usable = 0x7f7ffffe;
    Pack<std::uint32_t, sample_runs * regs_per_run> square;
    Keys counts = {};
#pragma GCC unroll 16
    for (int r = 0; r < square.regs; ++r) {
        const float* from = frame + starts[r / regs_per_run] + r % regs_per_run * floats_per_reg;
        square.reg[r] = (as<Keys>(load_repeated<run_bytes>(from)) & 0x7fffffff) - 1;
        counts -= as<Keys>(square.reg[r] <= last_usable);
    }
    const auto usable =
        fold_within<4, least(width, run_bytes)>([](Keys a, Keys b) { return a + b; }, counts)[0];
    sort<sample_runs, Spaced<regs_per_run * width>>(square);
    const auto median_at = [&](int quarters) {
        const int rank = most(static_cast<int>(usable) - 1, 0) * quarters / (4 * sample_runs);
        auto row = build<Pack<std::uint32_t, regs_per_run>>(
            [&](int r) { return square.reg[rank * regs_per_run + r]; });
        sort<sample_runs, Spaced<sizeof(float)>>(row);
        const Keys key = row.reg[sample_runs / 2 / floats_per_reg];
        const auto magnitudes = as<Floats>((key + 1) & as<Keys>(key <= last_usable));
        return magnitudes[sample_runs / 2 % floats_per_reg];
    };
    const Quartiles found = {median_at(1), median_at(3)};
    isa::leave();
    return found;
}

FASTPOLAR_INLINE Floats tamed(const float* in, float scale, float limit) {
    const Floats x = load<float>(in) * scale;
    // NaN fails every comparison.
    const Floats high = x > limit ? splat(limit) : x;
    return high >= -limit ? high : high < -limit ? splat(-limit) : Floats{};
}

// Rounds without care first: only a frame that then holds -128 can have had NaN or overflow.
FASTPOLAR_OUTLINE void to_int8(const float* in, int count, float scale, void* out) {
    using Signed = Reg<std::int8_t>;
    auto* regs = static_cast<Signed*>(out);
    Signed lowest = {};
#pragma GCC unroll 2
    for (std::ptrdiff_t r = 0; r < count / width; ++r) {
        const auto x = as<Signed>(isa::round_to_bytes(in + r * width, scale));
        lowest = Min{}(lowest, x);
        regs[r] = isa::rounding_wraps ? x : Max{}(x, splat<std::int8_t>(-127));
    }
    if (isa::rounding_wraps && isa::any(as<Bytes>(lowest == -128))) {
        for (std::ptrdiff_t r = 0; r < count / width; ++r) {
            if (isa::any(as<Bytes>(regs[r] == -128))) {
                Floats safe[4];
#pragma GCC unroll 4
                for (std::ptrdiff_t i = 0; i < 4; ++i) {
                    safe[i] = tamed(in + r * width + i * floats_per_reg, scale, 127);
                }
                regs[r] = as<Signed>(isa::round_to_bytes(reinterpret_cast<const float*>(safe), 1));
            }
        }
    }
    isa::leave();
}

void to_float32(const float* in, int count, float scale, void* out) {
    for (std::ptrdiff_t r = 0; r < count / floats_per_reg; ++r) {
        static_cast<Floats*>(out)[r] = tamed(in + r * floats_per_reg, scale, float_limit);
    }
    isa::leave();
}

} // namespace

const SoftKernels soft_kernels = {quartiles, to_int8, to_float32};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
