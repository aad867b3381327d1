// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/masked_crc.h"

#include "core/rate_recovery.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace fastpolar {
namespace {

/// The share of noise frames that may pass, if the list were to find the nearest codeword of each.
constexpr double false_alarms = 2e-4;
constexpr int newton_steps = 8;
constexpr double ln_2 = 0.6931471805599453;
constexpr double two_pi = 6.283185307179586;

} // namespace

double checking_bits(const CodeSpec& spec) {
    return spec.crc.width - (spec.masks.empty() ? spec.mask_bits : std::log2(spec.masks.size()));
}

std::optional<int> mask_of(const CodeSpec& spec, std::uint32_t syndrome) {
    const std::uint32_t difference = mirrored(syndrome, spec.crc.width);
    if (difference >> spec.mask_bits != 0) {
        return std::nullopt;
    }
    if (spec.masks.empty()) {
        return difference;
    }
    const int mask = static_cast<int>(difference) ^ spec.masks.front();
    return std::binary_search(spec.masks.begin(), spec.masks.end(), mask) ? std::optional(mask)
                                                                          : std::nullopt;
}

MaskedCrc::MaskedCrc(const MotherCode& code, kernels::SoftType type)
    : code_(code), type_(type), positions_sent_(RateRecovery(code).positions_sent()),
      log_codewords_(ln_2 * (code.message_bits - checking_bits(code.spec))),
      codeword_(zero_words(code.spec.length)) {
    magnitudes_.reserve(positions_sent_.size());
}

bool MaskedCrc::passes(const kernels::BitKernels& kernels, const void* frame, Word* codeword,
                       Word* message) {
    std::copy_n(codeword, words_for(code_.spec.length), codeword_.data());
    code_.read_message(kernels, codeword, message);
    const std::optional<int> mask = mask_of(code_.spec, code_.crc.syndrome(kernels, message));
    mask_ = mask.value_or(0);
    return mask &&
           (type_ == kernels::int8    ? is_plausible(static_cast<const std::int8_t*>(frame))
            : type_ == kernels::int16 ? is_plausible(static_cast<const std::int16_t*>(frame))
                                      : is_plausible(static_cast<const float*>(frame)));
}

template <class Soft>
bool MaskedCrc::is_plausible(const Soft* frame) {
    double distance = 0;
    magnitudes_.clear();
    for (const int position : positions_sent_) {
        if (const float value = frame[position]; value != 0) {
            magnitudes_.push_back(std::abs(value));
            distance +=
                (value < 0) != (bit_at(codeword_.data(), position) != 0) ? std::abs(value) : 0;
        }
    }
    return is_too_close_for_noise(distance);
}

// The distance is the sum of the magnitudes that a codeword contradicts. Noise has random signs,
// whatever its scale, so Chernoff's bound gives the chance of so small a sum for any `tilt`. At the
// best tilt, the factor of Bahadur and Rao makes the bound nearly exact.
bool MaskedCrc::is_too_close_for_noise(double distance) const {
    const auto count = static_cast<double>(magnitudes_.size());
    const double allowed = std::log(false_alarms) - log_codewords_ + count * ln_2;
    if (distance == 0) {
        return allowed >= 0;
    }
    const double unit = *std::min_element(magnitudes_.begin(), magnitudes_.end());
    double tilt = 3 * count / std::accumulate(magnitudes_.begin(), magnitudes_.end(), 0.0);
    for (int step = 1;; ++step) {
        double bound = tilt * distance;
        double product = 1;
        double mean = 0;
        double variance = 0;
        for (const double magnitude : magnitudes_) {
            const double odds = std::exp(static_cast<float>(-tilt * magnitude));
            const double chance = odds / (1 + odds);
            mean += magnitude * chance;
            variance += magnitude * magnitude * chance * (1 - chance);
            if ((product *= 1 + odds) > 1e300) {
                bound += std::log(std::exchange(product, 1));
            }
        }
        bound += std::log(product);
        if (bound <= allowed) {
            return true;
        }
        if (step == newton_steps || std::pow(mean - distance, 2) < variance / 100) {
            const double excess = -std::expm1(-tilt * unit) / unit * std::sqrt(two_pi * variance);
            return bound - std::log(excess) <= allowed;
        }
        tilt = std::max(tilt + (mean - distance) / (variance + unit * unit * 1e-9), tilt / 4);
    }
}

} // namespace fastpolar
