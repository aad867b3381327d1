// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/masked_crc.h"

#include "core/llr_scale.h"
#include "core/rate_recovery.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

namespace fastpolar {
namespace {

/// The share of noise frames that may pass, if the list were to find the nearest codeword of each.
constexpr double false_alarms = 2e-4;
/// A frame with no wrong sign passes if it has this many bits more than it takes to name a
/// codeword. That is the least redundancy of a 5G code with masks, and lets 1 frame of noise in
/// 4096 pass.
constexpr int least_redundancy = 12;
// A rival word refutes a codeword if it is likelier by this many nats, and by some more for each
// frozen bit that it breaks. The figures are tuned so that hardly any right frame is refuted.
constexpr double least_rival_lead = 7;
constexpr double nats_per_broken_bit = 2;
/// A rival breaks a frozen bit that is contradicted by this share of its magnitude without noise.
constexpr float least_share_to_break = 0.2F;
constexpr int newton_steps = 8;
constexpr double ln_2 = 0.6931471805599453;
constexpr double two_pi = 6.283185307179586;

/// Among the rows of the polar matrix that are not frozen.
int least_row_weight(const std::string& roles) {
    int least = static_cast<int>(roles.size());
    for (unsigned i = 0; i < roles.size(); ++i) {
        if (roles[i] != kernels::node::rate0) {
            least = std::min(least, 1 << __builtin_popcount(i));
        }
    }
    return least;
}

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
      codeword_bits_(code.message_bits - checking_bits(code.spec)),
      least_weight_to_break_(least_row_weight(code.roles) / 2),
      codeword_(zero_words(code.spec.length)), agreements_(std::size_t{2} * code.spec.length),
      rival_(code.spec.length) {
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
    float* agreements = &agreements_[code_.spec.length];
    for (int i = 0; i < code_.spec.length; ++i) {
        agreements[i] = bit_at(codeword_.data(), i) != 0 ? -frame[i] : frame[i];
    }
    double distance = 0;
    magnitudes_.clear();
    for (const int position : positions_sent_) {
        if (const float value = agreements[position]; value != 0) {
            magnitudes_.push_back(std::abs(value));
            distance += std::max(-value, 0.0F);
        }
    }
    return is_too_close_for_noise(distance) &&
           (distance == 0 || !is_neighbour_of_another(distance));
}

// Codes of similar sizes share most of their codewords. A frame of another size therefore lies far
// closer to many of ours than noise does, and a list offers them all to the CRC. The word that was
// sent gives them away, since it fits the frame much better.
bool MaskedCrc::is_neighbour_of_another(double distance) {
    const int length = code_.spec.length;
    const float total = std::accumulate(magnitudes_.begin(), magnitudes_.end(), 0.0F);
    mean_magnitude_ = total / static_cast<float>(length);
    const int broken = find_rival(0, length);
    double gain = 0;
    for (int i = 0; i < length; ++i) {
        gain -= rival_[i] != 0 ? agreements_[length + i] : 0;
    }
    const double nats = least_rival_lead + nats_per_broken_bit * broken;
    return gain > 0 && expected_distance(magnitudes_, nats / gain) > distance - gain / 2;
}

int MaskedCrc::find_rival(int start, int size) {
    const float* in = &agreements_[size];
    std::uint8_t* bits = &rival_[start];
    if (std::none_of(in, in + size, [](float x) { return x < 0; })) {
        std::fill_n(bits, size, 0);
        return 0;
    }
    if (size == 1) {
        // With no noise, a bit of u would have the sum of as many values as its row has ones.
        const int weight = 1 << __builtin_popcount(start);
        const bool is_frozen = code_.roles[start] == kernels::node::rate0;
        const bool breaks =
            is_frozen && weight >= least_weight_to_break_ &&
            -*in > least_share_to_break * mean_magnitude_ * static_cast<float>(weight);
        *bits = !is_frozen || breaks ? 1 : 0;
        return breaks ? 1 : 0;
    }
    const int half = size / 2;
    float* child = &agreements_[half];
    for (int i = 0; i < half; ++i) {
        child[i] = std::max(std::min(in[i], in[half + i]), -std::max(in[i], in[half + i]));
    }
    int broken = find_rival(start, half);
    for (int i = 0; i < half; ++i) {
        child[i] = in[half + i] + (bits[i] != 0 ? -in[i] : in[i]);
    }
    broken += find_rival(start + half, half);
    std::transform(bits, bits + half, bits + half, bits, std::bit_xor<>());
    return broken;
}

// The distance is the sum of the magnitudes that a codeword contradicts. Noise has random signs,
// whatever its scale, so Chernoff's bound gives the chance of so small a sum for any `tilt`. At the
// best tilt, the factor of Bahadur and Rao makes the bound nearly exact.
bool MaskedCrc::is_too_close_for_noise(double distance) const {
    const auto count = static_cast<double>(magnitudes_.size());
    const double allowed = std::log(false_alarms) + (count - codeword_bits_) * ln_2;
    if (distance == 0) {
        return count - codeword_bits_ >= least_redundancy;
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
