// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft_output/posterior.h"

#include "core/llr_scale.h"
#include "core/masked_crc.h"

#include <algorithm>
#include <cmath>

namespace fastpolar {
namespace {

/// In nats. Anything stronger is as good as certain, and its odds stay in range.
constexpr double strongest_llr = 200;
/// It keeps a ratio of weights finite.
constexpr double least_weight = 1e-300;
/// A smaller scale is tried only if it makes the decided word likelier by this many nats.
constexpr double least_gain_of_scale = 10;
/// It bounds the memory.
constexpr int most_values = 1 << 22;

// The estimate for dropped paths supposes a random code. With neither a CRC nor checks, a path that
// the decoder dropped is right more often than it says, so a longer list must find that path.
int list_size_for(const MotherCode& code, int decoders) {
    const bool is_plain = code.spec.crc.width == 0 && code.trellis.words() == 0;
    const int least =
        is_plain ? std::clamp(std::max(4 * decoders, code.spec.length / 8), 32, 128) : 8;
    return std::min(std::max(decoders, least), most_values / code.spec.length);
}

double limited(double llr) {
    return std::isnan(llr) ? 0 : std::clamp(llr, -strongest_llr, strongest_llr);
}

} // namespace

Posterior::Posterior(const MotherCode& code, const kernels::BitKernels& kernels,
                     const DecoderOptions& options)
    : code_(code), kernels_(kernels), positive_(options.positive),
      list_(code, list_size_for(code, options.list_size)), received_(code.segment_sent_bits),
      llrs_(code.spec.length), odds_(llrs_.size()), weights_(llrs_.size()),
      decided_(zero_words(code.spec.length)), codeword_(decided_), scratch_(decided_),
      message_(decided_) {
    magnitudes_.reserve(received_.size());
}

float Posterior::sure_zero() const { return static_cast<float>(-sign_of_one_ * strongest_llr); }

int Posterior::position_of(std::size_t sent) const {
    return code_.spec.sent.empty() ? static_cast<int>(sent) : code_.spec.sent[sent];
}

double Posterior::sign_at(int position) const {
    return !code_.coset().empty() && bit_at(code_.coset().data(), position) != 0 ? -1 : 1;
}

// A payload that failed its CRC is delivered all the same, and may be right.
void Posterior::encode_decided(const Word* message) {
    std::copy_n(message, words_for(code_.message_bits), message_.begin());
    if (!mask_of(code_.spec, code_.crc.syndrome(kernels_, message_.data()))) {
        code_.crc.append(kernels_, message_.data());
    }
    code_.encode(kernels_, message_.data(), decided_.data());
}

void Posterior::find_sign() {
    double agreement = 0;
    for (std::size_t i = 0; positive_ == Positive::either && i < received_.size(); ++i) {
        const int position = position_of(i);
        const double llr = sign_at(position) * limited(received_[i]);
        agreement += bit_at(decided_.data(), position) != 0 ? llr : -llr;
    }
    sign_of_one_ = positive_ == Positive::zero || agreement < 0 ? -1 : 1;
}

void Posterior::load_llrs(double scale) {
    std::fill(llrs_.begin(), llrs_.end(), 0);
    for (std::size_t i = 0; i < received_.size(); ++i) {
        const int position = position_of(i);
        llrs_[position] += sign_at(position) * limited(scale * received_[i]);
    }
    for (double& llr : llrs_) {
        llr = limited(sign_of_one_ * llr);
    }
    for (const int position : code_.spec.shortened) {
        llrs_[position] = -strongest_llr;
    }
    std::transform(llrs_.begin(), llrs_.end(), odds_.begin(),
                   [](double llr) { return std::exp(llr); });
}

bool Posterior::is_valid(Word* codeword) {
    std::copy_n(codeword, words_for(code_.spec.length), scratch_.begin());
    code_.read_message(kernels_, scratch_.data(), message_.data());
    return mask_of(code_.spec, code_.crc.syndrome(kernels_, message_.data())).has_value();
}

void Posterior::add(const Word* codeword, double weight) {
    for (int i = 0; i < code_.spec.length; ++i) {
        weights_[i][bit_at(codeword, i)] += weight;
    }
}

double Posterior::log_probability_of(const Word* codeword) const {
    double sum = 0;
    for (int i = 0; i < code_.spec.length; ++i) {
        sum -= std::log1p(bit_at(codeword, i) != 0 ? 1 / odds_[i] : odds_[i]);
    }
    return sum;
}

Posterior::Weights Posterior::weigh_at(double scale) {
    const int length = code_.spec.length;
    load_llrs(scale);
    list_.decode(odds_.data());

    // Of the dropped words' bits, nothing is known but what the channel says.
    double others = list_.dropped_weight() * std::exp2(-checking_bits(code_.spec));
    for (int i = 0; i < length; ++i) {
        weights_[i] = {others / (1 + odds_[i]), others * odds_[i] / (1 + odds_[i])};
    }
    double own = 0;
    for (int lane = 0; lane < list_.size(); ++lane) {
        std::fill(codeword_.begin(), codeword_.end(), 0);
        for (int i = 0; i < length; ++i) {
            toggle_bit(codeword_.data(), i, list_.bit(lane, i));
        }
        if (std::equal(codeword_.begin(), codeword_.begin() + words_for(length),
                       decided_.begin())) {
            own += list_.weight(lane);
        } else if (is_valid(codeword_.data())) {
            others += list_.weight(lane);
            add(codeword_.data(), list_.weight(lane));
        }
    }
    if (own == 0) {
        own = std::exp(
            std::min(log_probability_of(decided_.data()) - list_.log_scale(), strongest_llr));
    }
    add(decided_.data(), own);
    return {own, others, list_.log_scale()};
}

double Posterior::Weights::probability() const { return own / (own + others + least_weight); }

double Posterior::Weights::log_total() const {
    return std::log(own + others + least_weight) + log_unit;
}

void Posterior::write_llrs(double scale, float* out) const {
    for (std::size_t i = 0; out != nullptr && i < received_.size(); ++i) {
        const int position = position_of(i);
        const auto [zero, one] = weights_[position];
        const double llr = std::log((one + least_weight) / (zero + least_weight)) / scale;
        out[i] = static_cast<float>(sign_of_one_ * sign_at(position) * limited(llr));
    }
}

std::optional<double> Posterior::scale_if_too_large() {
    double distance = 0;
    magnitudes_.clear();
    for (std::size_t i = 0; i < received_.size(); ++i) {
        const int position = position_of(i);
        const double llr = sign_of_one_ * sign_at(position) * received_[i];
        if (std::isfinite(llr)) {
            magnitudes_.push_back(std::abs(llr));
            distance += std::max(bit_at(decided_.data(), position) != 0 ? -llr : llr, 0.0);
        }
    }
    if (!std::isfinite(distance) || distance <= expected_distance(magnitudes_, 1)) {
        return std::nullopt;
    }
    const double scale = likeliest_scale(magnitudes_, distance);
    double gain = (1 - scale) * distance;
    for (const double magnitude : magnitudes_) {
        gain -= std::log((1 + std::exp(-scale * magnitude)) / (1 + std::exp(-magnitude)));
    }
    return gain > least_gain_of_scale ? std::optional(scale) : std::nullopt;
}

// LLRs that are too large make every codeword seem all but impossible, and the estimate for the
// dropped words then outweighs the right one. A wrong word contradicts true LLRs just as much, so
// the smaller scale is taken only if it makes the codewords as a whole likelier too.
double Posterior::weigh(const Word* message, float* out) {
    encode_decided(message);
    find_sign();
    const Weights given = weigh_at(1);
    write_llrs(1, out);
    if (given.probability() > 0.99) {
        return given.probability();
    }
    if (const std::optional<double> scale = scale_if_too_large()) {
        if (const Weights scaled = weigh_at(*scale); scaled.log_total() > given.log_total()) {
            write_llrs(*scale, out);
            return scaled.probability();
        }
    }
    return given.probability();
}

} // namespace fastpolar
