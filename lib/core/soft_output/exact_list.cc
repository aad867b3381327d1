// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/soft_output/exact_list.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace fastpolar {
namespace {

/// The product of two such odds stays in range.
constexpr double longest_odds = 1e100;

} // namespace

ExactList::ExactList(const MotherCode& code, int list_size)
    : code_(code), lanes_(list_size), is_shortened_(code.spec.length),
      values_(2 * lanes_ * code.spec.length), bits_(lanes_ * code.spec.length),
      parities_(lanes_ * code.trellis.words()),
      origins_(lanes_ * (__builtin_ctz(code.spec.length) + 1)), weights_(lanes_),
      candidates_(2 * lanes_) {
    for (const int position : code.spec.shortened) {
        is_shortened_[position] = true;
    }
}

void ExactList::decode(const double* odds) {
    const int length = code_.spec.length;
    for (int i = 0; i < length; ++i) {
        std::fill_n(values(length + i), lanes_, odds[i]);
    }
    std::fill(parities_.begin(), parities_.end(), 0);
    std::fill(weights_.begin(), weights_.end(), 0);
    weights_[0] = 1;
    dropped_ = log_scale_ = 0;
    decode(0, length, origins_.data());
}

template <class T>
void ExactList::move(const Origin* origin, T* row) {
    T before[kernels::max_list_size];
    std::copy_n(row, lanes_, before);
    for (int lane = 0; lane < lanes_; ++lane) {
        row[lane] = before[origin[lane]];
    }
}

void ExactList::decode(int start, int size, Origin* origin) {
    const std::string_view roles = std::string_view(code_.roles).substr(start, size);
    std::uint8_t* bits = &bits_[start * lanes_];
    std::iota(origin, origin + lanes_, 0);
    if (roles.find_first_not_of(kernels::node::rate0) == std::string_view::npos) {
        std::fill_n(bits, size * lanes_, 0);
        for (int i = 0; i < size; ++i) {
            freeze(start + i, values(size + i));
        }
    } else if (size > 1) {
        split(start, size / 2, origin);
    } else if (roles[0] == kernels::node::check) {
        const int parity = code_.trellis.parity_of(start);
        for (int lane = 0; lane < lanes_; ++lane) {
            bits[lane] = (parities_[parity / 8 * lanes_ + lane] >> parity % 8) & 1;
        }
        freeze(start, values(1));
        add_to_parities(start);
    } else {
        fork(start, origin);
        add_to_parities(start);
    }
}

void ExactList::split(int start, int half, Origin* origin) {
    const std::ptrdiff_t count = half * lanes_;
    const double* in = values(std::ptrdiff_t{2} * half);
    double* child = values(half);
    std::uint8_t* left = &bits_[start * lanes_];
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        child[i] = (in[i] + in[count + i]) / (1 + in[i] * in[count + i]);
    }
    Origin* below = origin + lanes_;
    decode(start, half, below);
    std::copy_n(below, lanes_, origin);
    for (std::ptrdiff_t row = 0; row < count; row += lanes_) {
        for (int lane = 0; lane < lanes_; ++lane) {
            const double first = in[row + origin[lane]];
            const double factors[] = {first, 1 / first};
            const double odds = in[count + row + origin[lane]] * factors[left[row + lane]];
            child[row + lane] = std::min(std::max(odds, 1 / longest_odds), longest_odds);
        }
    }
    decode(start + half, half, below);
    for (std::ptrdiff_t row = 0; row < count; row += lanes_) {
        move(below, left + row);
    }
    std::transform(left, left + count, left + count, left, std::bit_xor<>());
    move(below, origin);
}

void ExactList::freeze(int position, const double* odds) {
    const std::uint8_t* bits = &bits_[position * lanes_];
    // The channel itself says that a shortened bit is zero, so freezing it rules nothing out.
    dropped_ /= is_shortened_[position] ? 1 : 2;
    double total = dropped_;
    for (int lane = 0; lane < lanes_; ++lane) {
        weights_[lane] *= (bits[lane] != 0 ? odds[lane] : 1) / (1 + odds[lane]);
        total += weights_[lane];
    }
    if (total < 1 / longest_odds) {
        std::for_each(weights_.begin(), weights_.end(), [&](double& weight) { weight /= total; });
        dropped_ /= total;
        log_scale_ += std::log(total);
    }
}

void ExactList::fork(int position, Origin* origin) {
    const double* odds = values(1);
    double worst_path = HUGE_VAL;
    double best_alternative = 0;
    for (int lane = 0; lane < lanes_; ++lane) {
        const double zero = weights_[lane] / (1 + odds[lane]);
        const double one = zero * odds[lane];
        const int bit = odds[lane] > 1 ? 1 : 0;
        candidates_[lane] = {std::max(zero, one), 2 * lane + bit};
        candidates_[lanes_ + lane] = {std::min(zero, one), 2 * lane + 1 - bit};
        worst_path = std::min(worst_path, std::max(zero, one));
        best_alternative = std::max(best_alternative, std::min(zero, one));
    }
    if (best_alternative > worst_path) {
        std::nth_element(candidates_.begin(), candidates_.begin() + lanes_, candidates_.end(),
                         std::greater<>());
    }
    for (int lane = 0; lane < lanes_; ++lane) {
        weights_[lane] = candidates_[lane].first;
        origin[lane] = candidates_[lane].second / 2;
        bits_[position * lanes_ + lane] = candidates_[lane].second % 2;
        dropped_ += candidates_[lanes_ + lane].first;
    }
    for (int word = 0; word < code_.trellis.words(); ++word) {
        move(origin, &parities_[word * lanes_]);
    }
}

void ExactList::add_to_parities(int position) {
    for (int word = 0; word < code_.trellis.words(); ++word) {
        for (int lane = 0; lane < lanes_; ++lane) {
            parities_[word * lanes_ + lane] ^=
                bit(lane, position) * code_.trellis.toggles(position)[word];
        }
    }
}

} // namespace fastpolar
