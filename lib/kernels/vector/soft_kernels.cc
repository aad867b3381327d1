// SPDX-License-Identifier: GPL-3.0-or-later
// Brings soft values of any scale into the decoder's range.
#include "kernels/soft_kernels.h"

#include "kernels/vector/arithmetic.h"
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
    using Math = Arithmetic<float>;
    const Floats x = load<float>(in) * scale;
    const auto bits = as<Math::Register>(x);
    const auto magnitude = Min{}(Math::magnitude(bits), as<Math::Register>(splat(limit)));
    const auto is_number = as<Math::Register>(x == x); // NOLINT(misc-redundant-expression)
    return as<Floats>((magnitude | (bits & Math::sign)) & is_number);
}

/// The magnitudes of a register's worth of values, up to 127.
FASTPOLAR_INLINE Bytes magnitudes_at(const std::int8_t* values) {
    return isa::magnitude(load<std::uint8_t>(values));
}

/// The first half of each block, and then the second, which puts in order what `narrow` gives.
struct HalvesOfBlocks {
    static constexpr int source(int i) {
        constexpr int half = block / 2;
        return i % (width / 2) / half * block + i / (width / 2) * half + i % half;
    }
};

FASTPOLAR_INLINE Bytes magnitudes_at(const std::int16_t* values) {
    const auto half = [](const std::int16_t* from) {
        return as<Bytes>(Min{}(Arithmetic<std::int16_t>::magnitude(load<std::uint16_t>(from)),
                               splat<std::uint16_t>(127)));
    };
    const Bytes narrowed = isa::narrow(half(values), half(values + width / 2));
    return shuffle<sizeof(std::uint64_t), HalvesOfBlocks>(narrowed, narrowed);
}

/// Adds each pair of neighbouring lanes into one lane of twice the size.
template <class Wide, class Register>
FASTPOLAR_INLINE Reg<Wide> add_pairs(Register x) {
    constexpr int half_bits = 4 * sizeof(Wide);
    return (as<Reg<Wide>>(x) & ((1 << half_bits) - 1)) + (as<Reg<Wide>>(x) >> half_bits);
}

template <class Lane>
FASTPOLAR_INLINE Lane sum_of_lanes(Reg<Lane> x) {
    return fold_within<sizeof(Lane), width>([](Reg<Lane> a, Reg<Lane> b) { return a + b; }, x)[0];
}

/// Takes the magnitudes of each register r of a frame from `magnitudes_of(r)`.
template <bool CountsZeros, class Source>
FASTPOLAR_INLINE void tally(int count, Weakness& weakness, Source magnitudes_of) {
    constexpr int regs_per_row = Weakness::columns / width;
    const Bytes reach = splat<std::uint8_t>(Weakness::reach);
    Bytes columns[regs_per_row] = {};
    Bytes zeros[regs_per_row] = {};
    Bytes strongest = {};
    for (std::ptrdiff_t row = 0; row < count / width; row += regs_per_row) {
#pragma GCC unroll 4
        for (int r = 0; r < regs_per_row; ++r) {
            const Bytes magnitudes = magnitudes_of(row + r);
            strongest = Max{}(strongest, magnitudes);
            columns[r] = isa::add_unsigned(columns[r], isa::subtract_unsigned(reach, magnitudes));
            if constexpr (CountsZeros) {
                zeros[r] = isa::add_unsigned(
                    zeros[r], isa::subtract_unsigned(splat<std::uint8_t>(1), magnitudes));
            }
        }
    }
    Reg<std::uint16_t> sums = {};
    Reg<std::uint16_t> zero_sums = {};
    Bytes largest = {};
#pragma GCC unroll 4
    for (int r = 0; r < regs_per_row; ++r) {
        const Bytes part =
            isa::subtract_unsigned(columns[r], reinterpret_cast<const Bytes*>(weakness.ignored)[r]);
        sums += add_pairs<std::uint16_t>(part);
        zero_sums += add_pairs<std::uint16_t>(zeros[r]);
        largest = Max{}(largest, part);
    }
    // Both sums fit 16 bits, so one fold serves for the two.
    const auto both = sum_of_lanes<std::uint32_t>(as<Reg<std::uint32_t>>(
        interleave<2, 0>(sums, zero_sums) + interleave<2, 1>(sums, zero_sums)));
    weakness.total = static_cast<int>(both & 0xffff);
    weakness.zeros = static_cast<int>(both >> 16);
    weakness.most_in_column = fold_within<1, width>(Max{}, largest)[0];
    weakness.has_saturated = isa::any(as<Bytes>(as<Reg<std::int8_t>>(strongest + 1) < 0)) ? 1 : 0;
}

template <class Source>
FASTPOLAR_INLINE void find_weakness(int count, Weakness& weakness, Source magnitudes_of) {
    if (weakness.counts_zeros != 0) {
        tally<true>(count, weakness, magnitudes_of);
    } else {
        tally<false>(count, weakness, magnitudes_of);
    }
}

/// Stores `value_at(r)` in each register r of an int8 frame.
template <class Source>
FASTPOLAR_INLINE void store_bytes(int count, void* out, Weakness& weakness, Source value_at) {
    find_weakness(count, weakness, [&](std::ptrdiff_t r) {
        const Bytes x = value_at(r);
        static_cast<Bytes*>(out)[r] = x;
        return isa::magnitude(x);
    });
}

FASTPOLAR_INLINE Bytes without_minus_128(Bytes x) {
    return as<Bytes>(Max{}(as<Reg<std::int8_t>>(x), splat<std::int8_t>(-127)));
}

/// Whether any of a register's worth of values is NaN, or too large to round without wrapping.
FASTPOLAR_INLINE bool may_wrap(const float* in, float scale) {
    using Math = Arithmetic<float>;
    Math::Register largest = {};
#pragma GCC unroll 4
    for (std::ptrdiff_t i = 0; i < 4; ++i) {
        largest = Max{}(largest, Math::magnitude(load<std::uint32_t>(in + i * floats_per_reg)));
    }
    return !isa::all(as<Bytes>(as<Floats>(largest) * __builtin_fabsf(scale) < 0x1p30F));
}

// Rounds without care first: only a frame that then saturates can have had NaN or overflow.
FASTPOLAR_OUTLINE void to_int8(const float* in, int count, float scale, void* out,
                               Weakness& weakness) {
    store_bytes(count, out, weakness,
                [&](std::ptrdiff_t r) { return isa::round_to_bytes(in + r * width, scale); });
    if (weakness.has_saturated != 0) {
        store_bytes(count, out, weakness, [&](std::ptrdiff_t r) {
            const Bytes x = static_cast<const Bytes*>(out)[r];
            if (!isa::rounding_wraps || !may_wrap(in + r * width, scale)) {
                return without_minus_128(x);
            }
            Floats safe[4];
#pragma GCC unroll 4
            for (std::ptrdiff_t i = 0; i < 4; ++i) {
                safe[i] = tamed(in + r * width + i * floats_per_reg, scale, 127);
            }
            return isa::round_to_bytes(reinterpret_cast<const float*>(safe), 1);
        });
    }
    isa::leave();
}

FASTPOLAR_OUTLINE void rescale_bytes(const std::int8_t* in, int count, FixedScale scale, void* out,
                                     Weakness& weakness) {
    store_bytes(count, out, weakness, [&](std::ptrdiff_t r) {
        return isa::scale_bytes(load<std::uint8_t>(in + r * width), scale);
    });
    if (weakness.has_saturated != 0) {
        auto* regs = static_cast<Bytes*>(out);
        for (std::ptrdiff_t r = 0; r < count / width; ++r) {
            regs[r] = without_minus_128(regs[r]);
        }
    }
    isa::leave();
}

// Magnitudes that are not NaN compare as their bits do.
void to_float32(const float* in, int count, float scale, void* out) {
    using Math = Arithmetic<float>;
    using Bits = Math::Register;
    const auto bits_of = [](float x) { return as<Bits>(splat(x)); };
    for (std::ptrdiff_t r = 0; r < count / floats_per_reg; ++r) {
        const auto x = load<std::uint32_t>(in + r * floats_per_reg);
        const auto magnitude = as<Floats>(Math::magnitude(x));
        const auto scaled = as<Bits>(magnitude * __builtin_fabsf(scale));
        const Bits clamped = Min{}(Max{}(scaled, bits_of(least_float)), bits_of(float_limit));
        static_cast<Bits*>(out)[r] =
            Math::negate_where(clamped & as<Bits>(magnitude > 0), x ^ bits_of(scale));
    }
    isa::leave();
}

FASTPOLAR_OUTLINE void to_int16(const float* in, int count, float scale, void* out,
                                Weakness& weakness) {
    // Adding this rounds to a whole number, which the low bits then hold.
    constexpr float shift = 0x1.8p23F;
    using Shorts __attribute__((vector_size(width / 2))) = std::int16_t;
    for (std::ptrdiff_t r = 0; r < count / floats_per_reg; ++r) {
        const Floats x = tamed(in + r * floats_per_reg, scale, int16_limit) + shift;
        static_cast<Shorts*>(out)[r] = __builtin_convertvector(as<Reg<std::int32_t>>(x), Shorts);
    }
    find_weakness(count, weakness, [&](std::ptrdiff_t r) {
        return magnitudes_at(static_cast<const std::int16_t*>(out) + r * width);
    });
    isa::leave();
}

template <class Whole>
FASTPOLAR_OUTLINE Magnitudes magnitudes(const void* frame, int count) {
    using Words = Reg<std::uint16_t>;
    // The counts of so many values fit a byte in each lane, and a word in all.
    constexpr int chunk = 128 * width;
    Magnitudes found = {};
    for (int start = 0; start < count; start += chunk) {
        Bytes zeros = {};
        Bytes below_2 = {};
        Bytes below_8 = {};
        Bytes saturated = {};
        Words sum = {};
        Reg<std::uint32_t> squares = {};
        for (int at = start; at < least(start + chunk, count); at += width) {
            const Bytes x = magnitudes_at(static_cast<const Whole*>(frame) + at);
            zeros -= as<Bytes>(x == 0);
            below_2 -= as<Bytes>(as<Reg<std::int8_t>>(x) < 2);
            below_8 -= as<Bytes>(as<Reg<std::int8_t>>(x) < 8);
            saturated -= as<Bytes>(x == 127);
            const Words even = as<Words>(x) & 0xff;
            const Words odd = as<Words>(x) >> 8;
            sum += even + odd;
            squares += add_pairs<std::uint32_t>(even * even + odd * odd);
        }
        const auto total = [](Bytes counts) {
            return sum_of_lanes<std::uint16_t>(add_pairs<std::uint16_t>(counts));
        };
        found.zeros += total(zeros);
        found.below_2 += total(below_2);
        found.below_8 += total(below_8);
        found.saturated += total(saturated);
        found.sum += static_cast<int>(sum_of_lanes<std::uint32_t>(add_pairs<std::uint32_t>(sum)));
        found.sum_of_squares += sum_of_lanes<std::uint32_t>(squares);
    }
    // This keeps the sums before `leave`, as `volatile` does in `quartiles`.
    asm volatile("" : "+m"(found));
    isa::leave();
    return found;
}

} // namespace

const SoftKernels soft_kernels = {quartiles,
                                  to_int8,
                                  to_float32,
                                  to_int16,
                                  quartiles,
                                  rescale_bytes,
                                  magnitudes<std::int8_t>,
                                  magnitudes<std::int16_t>};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
