// Brings soft values of any scale into the decoder's range.
#include "kernels/vector/sorting.h"
#include "kernels/vector/tables.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {
namespace {

using Floats = Reg<float>;
constexpr int floats_per_reg = width / sizeof(float);

/// Ranks in bit-reversed order, which gives the network's busiest layers whole registers.
struct SampleOrder {
    static constexpr int offset(int rank) {
        int index = 0;
        for (int bit = 1; bit < sample_size; bit *= 2) {
            index = 2 * index + ((rank & bit) != 0 ? 1 : 0);
        }
        return index * int{sizeof(float)};
    }
};

FASTPOLAR_OUTLINE float magnitude_at(const float* sample, float quantile) {
    // One less than the bits of the magnitude: zero joins NaN and infinity at the top.
    constexpr std::uint32_t first_unusable = 0x7f7fffff;
    Pack<std::uint32_t, sample_size / floats_per_reg> keys;
    Reg<std::uint32_t> counts = {};
#pragma GCC unroll 16
    for (int r = 0; r < keys.regs; ++r) {
        keys.reg[r] = (load<std::uint32_t>(sample + r * floats_per_reg) & 0x7fffffff) - 1;
        counts -= as<Reg<std::uint32_t>>(keys.reg[r] < first_unusable);
    }
    const auto usable = fold_within<4, width>([](auto a, auto b) { return a + b; }, counts)[0];
    sort<sample_size, SampleOrder, Min, Max>(keys);
    const int rank = static_cast<int>(quantile * static_cast<float>(usable));
    std::uint32_t key = 0;
    std::memcpy(&key, reinterpret_cast<const char*>(&keys) + SampleOrder::offset(rank), sizeof key);
    key = usable < sample_size / 4 ? 0 : key + 1;
    float magnitude = 0;
    std::memcpy(&magnitude, &key, sizeof key);
    isa::leave();
    return magnitude;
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

const SoftKernels soft_kernels = {magnitude_at, to_int8, to_float32};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
