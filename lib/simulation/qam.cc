// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/qam.h"

#include "simulation/random.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar::simulation {
namespace {

constexpr float least_gain = 1e-12F;

float level_of(int label, int bits) {
    int level = 0;
    for (int place = 0; place < bits; ++place) {
        level = ((label >> place) % 2 != 0 ? -1 : 1) * ((1 << place) - level);
    }
    return static_cast<float>(level);
}

} // namespace

Qam::Qam(int n, int bits_per_symbol, bool is_interleaved, double ecn0,
         const ChannelKernels& kernels)
    : n_(n), axis_bits_(bits_per_symbol / 2),
      precision_(static_cast<float>(3 * axis_bits_ * ecn0 / ((1 << bits_per_symbol) - 1))),
      kernels_(kernels), by_place_(axis_bits_),
      values_(std::size_t{2} * ((n + bits_per_symbol - 1) / bits_per_symbol)),
      precisions_(values_), likelihoods_{values_, values_} {
    sources_.resize(values_.size() * axis_bits_);
    std::iota(sources_.begin(), sources_.end(), 0);
    FrameRandom random(0, n, Use::channel);
    for (int i = n - 1; is_interleaved && i > 0; --i) {
        std::swap(sources_[i], sources_[random.next() % (i + 1)]);
    }
    for (int label = 0; label < 1 << axis_bits_; ++label) {
        levels_.push_back(level_of(label, axis_bits_));
        for (int place = 0; place < axis_bits_; ++place) {
            by_place_[place][(label >> (axis_bits_ - 1 - place)) % 2].push_back(levels_.back());
        }
    }
}

void Qam::send(const std::uint8_t* bits, const float* noise, const float* gains, float* llr) {
    for (int axis = 0; axis < axes(); ++axis) {
        int label = 0;
        for (int place = 0; place < axis_bits_; ++place) {
            label =
                2 * label + (source_of(axis, place) < n_ ? bits[source_of(axis, place)] % 2 : 0);
        }
        precisions_[axis] =
            precision_ * (gains != nullptr ? std::max(gains[axis / 2], least_gain) : 1);
        values_[axis] = levels_[label] + noise[axis] / std::sqrt(2 * precisions_[axis]);
    }
    for (int place = 0; place < axis_bits_; ++place) {
        for (const int bit : {0, 1}) {
            kernels_.log_likelihoods(values_.data(), precisions_.data(), axes(),
                                     by_place_[place][bit].data(), 1 << (axis_bits_ - 1),
                                     likelihoods_[bit].data());
        }
        for (int axis = 0; axis < axes(); ++axis) {
            if (source_of(axis, place) < n_) {
                llr[source_of(axis, place)] = likelihoods_[1][axis] - likelihoods_[0][axis];
            }
        }
    }
}

} // namespace fastpolar::simulation
