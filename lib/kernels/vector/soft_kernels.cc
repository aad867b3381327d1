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

/// Part of a run, repeated if it does not fill the register.
FASTPOLAR_INLINE Floats load_run(const float* run, int part) {
    return as<Floats>(load_repeated<run_bytes>(run + part * floats_per_reg));
}

FASTPOLAR_INLINE Floats load_run(const std::int8_t* run, int part) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, run, sample_runs);
    const Bytes index = tabulate<std::uint8_t>(
        [&](int i) { return (part * floats_per_reg + i / 4) % sample_runs; });
    return __builtin_convertvector(
        as<Reg<std::int32_t>>(isa::look_up(as<Bytes>(splat(bytes)), index)) >> 24, Floats);
}

template <class In>
FASTPOLAR_OUTLINE Quartiles quartiles(const In* frame, const int* starts) {
    using Keys = Reg<std::uint32_t>;
    // One less than the bits of the magnitude: zero joins NaN and infinity at the top.
    constexpr std::uint32_t last_usable = 0x7f7ffffe;
    Pack<std::uint32_t, sample_runs * regs_per_run> square;
    Keys counts = {};
#pragma GCC unroll 16
    for (int r = 0; r < square.regs; ++r) {
        const Floats run = load_run(frame + starts[r / regs_per_run], r % regs_per_run);
        square.reg[r] = (as<Keys>(run) & 0x7fffffff) - 1;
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
    // Without `volatile`, GCC finishes them after `leave`, which costs Zen CPUs some 300 cycles.
    const volatile float lower = median_at(1);
    const volatile float upper = median_at(3);
    isa::leave();
    return {lower, upper};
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

FASTPOLAR_OUTLINE void rescale_bytes(const std::int8_t* in, int count, FixedScale scale,
                                     void* out) {
    using Signed = Reg<std::int8_t>;
#pragma GCC unroll 4
    for (std::ptrdiff_t r = 0; r < count / width; ++r) {
        const auto x = as<Signed>(isa::scale_bytes(load<std::uint8_t>(in + r * width), scale));
        static_cast<Signed*>(out)[r] = Max{}(x, splat<std::int8_t>(-127));
    }
    isa::leave();
}

void to_float32(const float* in, int count, float scale, void* out) {
    for (std::ptrdiff_t r = 0; r < count / floats_per_reg; ++r) {
        static_cast<Floats*>(out)[r] = tamed(in + r * floats_per_reg, scale, float_limit);
    }
    isa::leave();
}

void to_int16(const float* in, int count, float scale, void* out) {
    // Adding this rounds to a whole number, which the low bits then hold.
    constexpr float shift = 0x1.8p23F;
    using Shorts __attribute__((vector_size(width / 2))) = std::int16_t;
    for (std::ptrdiff_t r = 0; r < count / floats_per_reg; ++r) {
        const Floats x = tamed(in + r * floats_per_reg, scale, int16_limit) + shift;
        static_cast<Shorts*>(out)[r] = __builtin_convertvector(as<Reg<std::int32_t>>(x), Shorts);
    }
    isa::leave();
}

} // namespace

const SoftKernels soft_kernels = {quartiles, to_int8,   to_float32,
                                  to_int16,  quartiles, rescale_bytes};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
