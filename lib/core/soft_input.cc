// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft_input.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fastpolar {
namespace {

/// Magnitudes whose scale factor float32 can hold with room to spare.
constexpr float least_safe = 0x1p-100F;
constexpr float most_safe = 0x1p100F;

bool is_safe(float magnitude) { return magnitude >= least_safe && magnitude <= most_safe; }

bool is_usable(double x) { return x != 0 && std::isfinite(x); }

template <class T>
Resolution::Marked marked_among(const T* values, std::size_t count) {
    Resolution::Marked marked;
    std::for_each_n(values, count, [&](T x) {
        marked.erased += std::abs(x) > 0 ? 0 : 1;
        if constexpr (std::is_floating_point_v<T>) {
            marked.certain += std::abs(x) > std::numeric_limits<T>::max() ? 1 : 0;
        }
    });
    return marked;
}

/// As a cast, except that a value which is too small for a float keeps its sign.
float narrowed(double x) {
    const auto y = static_cast<float>(x);
    return y == 0 && x != 0 ? std::copysign(std::numeric_limits<float>::min(), y) : y;
}

// Quartiles ignore impulses, which would swamp a mean. The upper one keeps the strong half of a
// fading frame from saturating, unless it is so far out that it must be made of known bits. A
// fade of 20 dB keeps the quartiles within a factor of 100; in steady noise they are about 3 apart.
template <class Real>
Real typical_magnitude(Real lower, Real upper) {
    return upper == 0 || upper / 100 > lower ? 3 * lower : upper;
}

float shortness_of(int length) {
    return std::sqrt(std::sqrt(1024.0F / static_cast<float>(length)));
}

// Rounding costs 0.36 dB over the square of this, from 0.001 dB to 0.014 dB where it is used. Long
// and low-rate codes add up more values, and would lose more than that to saturation if they had
// the fine steps of the others. The formula is tuned on error rates: for (1024, 128) with L = 8 at
// 1.3 dB, float32 loses 268 frames, these steps 270, half as many 306, and twice as many 1595.
float steps_per_sigma(int length, float rate) {
    // High rates need little range, and their finer steps also serve mild fading.
    const float most = std::clamp(20 * rate, 11.0F, 16.0F);
    return std::min((6.6F + 12 * rate) * shortness_of(length), most);
}

/// Rounding then costs 0.001 dB, and values reach a thousand sigmas.
constexpr float int16_steps_per_sigma = 16;

float rate_of(const MotherCode& code, const std::vector<int>& positions_sent) {
    return std::min(1.0F, static_cast<float>(code.message_bits) /
                              static_cast<float>(positions_sent.size()));
}

// The noise level is not known, so the ratios are as where a code of this rate starts to work: at
// an Eb/N0 that rises in a line from 1.3 (1.1 dB) at rate 0 to 2.5 (4 dB) at rate 1. There a symbol
// is sqrt(2 rate Eb/N0) sigmas, an LLR is twice that for each sigma, and the upper quartile of the
// magnitudes is near 1 + 1.65 rate sigmas.
Scaling scaling_for(const MotherCode& code, const std::vector<int>& sent, kernels::SoftType type) {
    const float rate = rate_of(code, sent);
    const float steps =
        type == kernels::int16 ? int16_steps_per_sigma : steps_per_sigma(code.spec.length, rate);
    const float symbol = std::sqrt(rate * (2.6F + 2.4F * rate));
    const float density_at_zero = 0.8F * std::exp(-symbol * symbol / 2);
    const float coarseness =
        type == kernels::int8 ? std::max(1 / shortness_of(code.spec.length), 1.0F) : 1;
    return {rate, steps * (1 + 1.65F * rate), 2 * symbol / steps, density_at_zero / steps,
            coarseness};
}

float power_of_two_below(float x) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, &x, sizeof bits);
    bits &= 0x7f800000;
    std::memcpy(&x, &bits, sizeof bits);
    return x;
}

std::vector<std::pair<int, int>> runs_of(std::vector<int> positions) {
    std::sort(positions.begin(), positions.end());
    std::vector<std::pair<int, int>> runs;
    for (const int position : positions) {
        if (runs.empty() || position != runs.back().first + runs.back().second) {
            runs.emplace_back(position, 0);
        }
        ++runs.back().second;
    }
    return runs;
}

} // namespace

// Eight bits cost over 0.03 dB below a rate of 0.1: 0.04 dB for (1024, 48), and 0.13 dB for
// (8192, 256). The longest codes, and those with the coarsest steps, come close to that.
kernels::SoftType soft_type_for(const MotherCode& code, Precision precision) {
    if (precision == Precision::float32) {
        return kernels::float32;
    }
    const int length = code.spec.length;
    const float rate = rate_of(code, RateRecovery(code).positions_sent());
    const bool lacks_range = rate < 0.11F || length > 1 << 15 || steps_per_sigma(length, rate) < 5;
    return precision == Precision::int16 || lacks_range ? kernels::int16 : kernels::int8;
}

SoftInput::SoftInput(const MotherCode& code, const kernels::SoftKernels& kernels,
                     kernels::SoftType type, bool fills_erasures)
    : code_(code), kernels_(kernels), type_(type),
      span_(std::max(code.spec.length, kernels::sample_size)), recovery_(code),
      byte_scales_(kernels), scaling_(scaling_for(code, recovery_.positions_sent(), type)),
      resolution_(code, span(), recovery_.positions_sent(), scaling_),
      weakness_(resolution_.blank_weakness()), shortened_runs_(runs_of(code.spec.shortened)),
      converted_(code.segment_sent_bits), mother_(recovery_.is_needed() ? span_ : 0) {
    weakness_.counts_zeros = fills_erasures ? 0 : 1;
    const std::vector<int> sent = recovery_.positions_sent();
    // Uneven steps, so that no periodic pattern in the frame hides from the sample. 159/257 is near
    // the golden ratio, whose multiples spread most evenly.
    constexpr std::size_t runs = kernels::sample_runs;
    const std::size_t step = sent.size() / runs;
    for (std::size_t i = 0; i < runs; ++i) {
        if (span_ == kernels::sample_size || step < runs) {
            sample_starts_[i] = static_cast<int>(i * span_ / runs);
        } else {
            const std::size_t jitter = (step - runs + 1) * (i * 159 % 257) / 257;
            const int start = sent[i * sent.size() / runs + jitter];
            sample_starts_[i] = std::min(start, span() - kernels::sample_runs);
        }
    }
    for (int i = 0; i < span() && !code.coset().empty(); ++i) {
        coset_signs_.push_back(bit_at(code.coset().data(), i % code.spec.length) != 0 ? -1 : 1);
    }
}

std::size_t SoftInput::bytes_held() const {
    return (converted_.size() + mother_.size()) * sizeof(float) + coset_signs_.size();
}

const float* SoftInput::mother_frame(const float* received) {
    if (!recovery_.is_needed()) {
        return received;
    }
    recovery_.recover(received, mother_.data());
    return mother_.data();
}

template <class T>
const float* SoftInput::mother_frame(const T* received) {
    const T* end = received + converted_.size();
    if (std::is_same_v<T, double> && type_ == kernels::float32) {
        std::transform(received, end, converted_.begin(), narrowed);
    } else {
        std::transform(received, end, converted_.begin(),
                       [](T x) { return static_cast<float>(x); });
    }
    return mother_frame(static_cast<const float*>(converted_.data()));
}

// For frames that are mostly erased or certain, or at the ends of float32's range or beyond them.
// Leaves the values in `converted_`, and returns their magnitude there.
template <class T>
float SoftInput::rescale_with_care(const T* received) {
    const T* end = received + converted_.size();
    const auto usable = std::count_if(received, end, is_usable);
    const auto step = usable / kernels::sample_size + 1;
    std::array<double, kernels::sample_size> sample{};
    int count = 0;
    std::ptrdiff_t seen = 0;
    for (const T* x = received; x != end; ++x) {
        if (is_usable(*x) && seen++ % step == 0) {
            sample[count++] = std::abs(static_cast<double>(*x));
        }
    }
    std::sort(sample.begin(), sample.begin() + count);
    int exponent = 0;
    const double typical = typical_magnitude(sample[count / 4], sample[count * 2 / 3]);
    const double magnitude = std::frexp(std::min(typical, sample[count * 2 / 3]), &exponent);
    std::transform(received, end, converted_.begin(), [&](T x) {
        const double scaled = std::ldexp(static_cast<double>(x), -exponent);
        return narrowed(scaled == 0 && x != 0 ? std::copysign(std::numeric_limits<double>::min(), x)
                                              : scaled);
    });
    const bool has_certain_bits = std::any_of(received, end, [](T x) { return std::isinf(x); });
    return usable == 0 && has_certain_bits ? 1 : static_cast<float>(magnitude);
}

template <class Soft>
void SoftInput::apply_frozen_bits(Soft* frame, Soft certain) const {
    std::transform(coset_signs_.begin(), coset_signs_.end(), frame, frame,
                   [](std::int8_t sign, Soft x) { return static_cast<Soft>(x * sign); });
    for (const auto& [start, length] : shortened_runs_) {
        for (int copy = 0; copy < span(); copy += code_.spec.length) {
            std::fill_n(frame + copy + start, length, certain);
        }
    }
}

void SoftInput::round(const float* mother, float scale, void* frame) {
    if (type_ == kernels::int8) {
        kernels_.to_int8(mother, span(), scale, frame, weakness_);
    } else {
        kernels_.to_int16(mother, span(), scale, frame, weakness_);
    }
}

// Examines a frame that was rounded with `scale`, and rounds it again if finer steps suit it.
// `mother` is null if the frame was scaled as bytes.
template <class T>
SoftInput::Loaded SoftInput::refine(const T* received, const float* mother, float scale,
                                    void* frame) {
    const auto magnitudes_of =
        type_ == kernels::int8 ? kernels_.int8_magnitudes : kernels_.int16_magnitudes;
    const kernels::Magnitudes magnitudes = magnitudes_of(frame, span());
    std::optional<float> finer = resolution_.refinement(weakness_, magnitudes, {});
    if (!finer) {
        // Erasures and known bits look like fading. Counting them takes time, so it is done last.
        const Resolution::Marked marked = marked_among(received, converted_.size());
        if (marked.erased + marked.certain > 0) {
            finer = resolution_.refinement(weakness_, magnitudes, marked);
        }
    }
    if (!finer) {
        return {scaling_.nats_per_unit, true};
    }
    if (*finer == 1) {
        return {scaling_.nats_per_unit, false};
    }
    round(mother != nullptr ? mother : mother_frame(received), scale * *finer, frame);
    return {scaling_.nats_per_unit / *finer, !resolution_.has_few_weak_values(weakness_)};
}

template <class T>
kernels::Quartiles SoftInput::measure(const T* received) const {
    if (!recovery_.is_needed()) {
        if constexpr (std::is_same_v<T, float>) {
            return kernels_.quartiles(received, sample_starts_.data());
        } else if constexpr (std::is_same_v<T, std::int8_t>) {
            return kernels_.byte_quartiles(received, sample_starts_.data());
        }
    }
    return {};
}

template <class T>
SoftInput::Loaded SoftInput::load(const T* received, bool positive_is_one, void* frame,
                                  kernels::Quartiles sampled) {
    const float sign = positive_is_one ? -1 : 1;
    const auto finish_rounded = [&](const float* mother, float scale) {
        const Loaded loaded = resolution_.is_plainly_enough(weakness_, sampled)
                                  ? Loaded{scaling_.nats_per_unit, false}
                                  : refine(received, mother, scale, frame);
        if (type_ == kernels::int8) {
            apply_frozen_bits<std::int8_t>(static_cast<std::int8_t*>(frame), 127);
        } else {
            apply_frozen_bits<std::int16_t>(static_cast<std::int16_t*>(frame),
                                            kernels::int16_limit);
        }
        return loaded;
    };
    float magnitude = typical_magnitude(sampled.lower, sampled.upper);
    if constexpr (std::is_same_v<T, std::int8_t>) {
        // Most frames of bytes need no copy as floats.
        if (type_ == kernels::int8 && magnitude != 0) {
            const float scale = sign * (scaling_.target / magnitude);
            if (const auto* fixed = byte_scales_.find(static_cast<int>(magnitude), scale)) {
                kernels_.rescale_bytes(received, span(), *fixed, frame, weakness_);
                return finish_rounded(nullptr, scale);
            }
        }
    }
    const float* mother = mother_frame(received);
    const auto sampled_magnitude = [&] {
        sampled = kernels_.quartiles(mother, sample_starts_.data());
        return typical_magnitude(sampled.lower, sampled.upper);
    };
    magnitude = magnitude == 0 ? sampled_magnitude() : magnitude;
    if (!is_safe(magnitude)) {
        const float careful = rescale_with_care(received);
        mother = mother_frame(static_cast<const float*>(converted_.data()));
        // The usual sample decides wherever it can, so that the scale changes no bit.
        magnitude = sampled_magnitude();
        magnitude = is_safe(magnitude) ? magnitude : careful;
    }
    const float ideal = scaling_.target / (magnitude == 0 ? 1 : magnitude);
    Loaded loaded;
    if (type_ != kernels::float32) {
        round(mother, sign * ideal, frame);
        loaded = finish_rounded(mother, sign * ideal);
    } else {
        // A power of two rounds nothing.
        const float scale = power_of_two_below(ideal);
        kernels_.to_float32(mother, span(), sign * scale, frame);
        apply_frozen_bits(static_cast<float*>(frame), kernels::float_limit);
        loaded.nats_per_unit = scaling_.nats_per_unit * (ideal / scale);
    }
    return magnitude == 0 ? Loaded{} : loaded;
}

template kernels::Quartiles SoftInput::measure(const float*) const;
template kernels::Quartiles SoftInput::measure(const double*) const;
template kernels::Quartiles SoftInput::measure(const std::int8_t*) const;
template SoftInput::Loaded SoftInput::load(const float*, bool, void*, kernels::Quartiles);
template SoftInput::Loaded SoftInput::load(const double*, bool, void*, kernels::Quartiles);
template SoftInput::Loaded SoftInput::load(const std::int8_t*, bool, void*, kernels::Quartiles);

} // namespace fastpolar
