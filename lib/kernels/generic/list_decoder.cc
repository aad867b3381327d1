// SPDX-License-Identifier: GPL-3.0-or-later
// List decoding of a pruned tree (Sarkis et al., "Fast List Decoders for Polar Codes", section
// III). Every node returns the lane in which each surviving path entered it.
#include "kernels/generic/parities.h"
#include "kernels/generic/paths.h"
#include "kernels/generic/tables.h"

namespace fastpolar::kernels::generic {
namespace {

template <class Soft, bool IsWide>
class ListDecoder {
    using Math = Arithmetic<Soft>;
    using Cost = typename Math::Cost;
    using List = Paths<Soft, IsWide>;
    using Origin = typename List::Origin;
    template <class T>
    using PerLane = typename List::template PerLane<T>;
    using Costs = PerLane<Cost>;

public:
    explicit ListDecoder(const Job& job)
        : job_(job), lanes_(job.list_size), plan_(job.plan), parities_(job.checks, lanes_),
          paths_(job.list_size) {}

    void run() {
        const Soft* frame = static_cast<const Soft*>(job_.frame) + std::max(job_.length, 64);
        for (int i = 0; i < job_.length; ++i) {
            std::fill_n(values(job_.length) + i * lanes_, lanes_, frame[i]);
        }
        decode(job_.length, static_cast<std::uint8_t*>(job_.bits));
        paths_.normalize();
        std::copy_n(paths_.metrics.begin(), lanes_, job_.metrics);
        if (job_.wants_margin) {
            job_.margins[0] = static_cast<float>(paths_.margin);
        }
    }

private:
    Soft* values(int size) const { return static_cast<Soft*>(job_.soft) + size * lanes_; }

    Origin decode(int size, std::uint8_t* bits) {
        switch (*plan_++) {
        case node::split:
            return split(size / 2, bits);
        case node::rate1:
            return open(size, false, bits);
        case node::spc:
            return open(size, true, bits);
        case node::repetition:
            return repetition(size, bits);
        case node::tracked:
            return follow(open(1, false, bits), 1, bits);
        case node::followed:
            return follow(decode(size, bits), size, bits);
        case node::coset:
            return coset(size, bits);
        case node::check:
            return check(bits);
        default:
            std::fill_n(bits, size * lanes_, 0);
            return pay_for_zeros(size);
        }
    }

    Origin split(int half, std::uint8_t* bits) {
        const std::ptrdiff_t count = half * lanes_;
        const Soft* in = values(2 * half);
        Soft* child = values(half);
        for (std::ptrdiff_t i = 0; i < count; ++i) {
            child[i] = f(in[i], in[count + i]);
        }
        Origin origin = decode(half, bits);
        for (std::ptrdiff_t row = 0; row < count; row += lanes_) {
            for (int lane = 0; lane < lanes_; ++lane) {
                const std::ptrdiff_t from = row + origin[lane];
                child[row + lane] = g(in[from], in[count + from], bits[row + lane] != 0);
            }
        }
        const Origin right = decode(half, bits + count);
        for (std::ptrdiff_t row = 0; row < count; row += lanes_) {
            paths_.move(right, bits + row);
        }
        for (std::ptrdiff_t i = 0; i < count; ++i) {
            bits[i] ^= bits[count + i];
        }
        paths_.move(right, origin.data());
        return origin;
    }

    // Halves are added pairwise, as vectors of any width can.
    static Cost total_cost(bool bit, const Soft* in, int count, std::ptrdiff_t stride) {
        if (count == 1) {
            return cost_of(bit, *in);
        }
        return Math::add_cost(total_cost(bit, in, count / 2, 2 * stride),
                              total_cost(bit, in + stride, count / 2, 2 * stride));
    }

    void add_slice(bool bit, int size, int first, Cost* metrics) const {
        for (int lane = 0; lane < lanes_; ++lane) {
            const Soft* in = values(size) + first * lanes_ + lane;
            metrics[lane] = Math::add_cost(metrics[lane],
                                           total_cost(bit, in, std::min(size, cost_slice), lanes_));
        }
    }

    // Before the first free bit there is one path, and nothing to compare its cost with.
    Origin pay_for_zeros(int size) {
        for (int first = 0; started_ && first < size; first += cost_slice) {
            add_slice(false, size, first, paths_.metrics.data());
            paths_.normalize();
        }
        return paths_.unmoved;
    }

    Origin repetition(int size, std::uint8_t* bits) {
        started_ = true;
        Costs zeros = paths_.metrics;
        Costs ones = zeros;
        for (int first = 0; first < size; first += cost_slice) {
            add_slice(false, size, first, zeros.data());
            add_slice(true, size, first, ones.data());
            const Cost best = std::min(paths_.least(zeros), paths_.least(ones));
            paths_.lower(zeros, best);
            paths_.lower(ones, best);
        }
        for (int lane = 0; lane < lanes_; ++lane) {
            bits[lane] = ones[lane] < zeros[lane];
            paths_.metrics[lane] = std::min(zeros[lane], ones[lane]);
            alternatives_[lane] = std::max(zeros[lane], ones[lane]);
        }
        const bool forked = paths_.fork(alternatives_, fork_);
        if (forked) {
            paths_.move(fork_.source, bits);
            for (int lane = 0; lane < lanes_; ++lane) {
                bits[lane] ^= fork_.flipped[lane];
            }
        }
        for (int i = 1; i < size; ++i) {
            std::copy_n(bits, lanes_, bits + i * lanes_);
        }
        paths_.end_leaf();
        return forked ? fork_.source : paths_.unmoved;
    }

    /// What a path knows within a rate-1 or parity node.
    struct Search {
        int weak;   ///< The position of its latest fork.
        int first;  ///< Under a parity check, the weakest position: it flips with every other.
        Cost swing; ///< What flipping that once more would add to the metric.
    };

    Search decide_hard(int size, bool has_parity, int lane, std::uint8_t* bits) {
        const Soft* in = values(size) + lane;
        bool is_odd = false;
        for (std::ptrdiff_t i = 0; i < size; ++i) {
            bits[i * lanes_ + lane] = Math::is_negative(in[i * lanes_]);
            is_odd ^= Math::is_negative(in[i * lanes_]);
        }
        if (!has_parity) {
            return {-1, -1, 0};
        }
        const int first = next_weakest(in, size, lanes_, -1);
        const Cost magnitude = std::abs(in[first * lanes_]);
        if (is_odd) {
            bits[first * lanes_ + lane] ^= 1;
            paths_.metrics[lane] = Math::add_cost(paths_.metrics[lane], magnitude);
        }
        return {first, first, negated_if(is_odd, magnitude)};
    }

    // Forks on each path's weakest bit, then its next, until no alternative enters the list.
    Origin open(int size, bool has_parity, std::uint8_t* bits) {
        started_ = true;
        Origin origin = paths_.unmoved;
        for (int lane = 0; lane < lanes_; ++lane) {
            searches_[lane] = decide_hard(size, has_parity, lane, bits);
        }
        paths_.normalize();
        int forks =
            has_parity ? std::min(size - 1, job_.spc_forks) : std::min(size, job_.rate1_forks);
        for (; forks > 0; --forks) {
            for (int lane = 0; lane < lanes_; ++lane) {
                const Soft* in = values(size) + origin[lane];
                Search& search = searches_[lane];
                search.weak = next_weakest(in, size, lanes_, search.weak);
                const Cost cost = std::abs(in[search.weak * lanes_]) + search.swing;
                alternatives_[lane] = Math::add_cost(paths_.metrics[lane], cost);
            }
            if (!paths_.fork(alternatives_, fork_)) {
                break;
            }
            paths_.move(fork_.source, origin.data());
            paths_.move(fork_.source, searches_.data());
            for (int i = 0; i < size; ++i) {
                paths_.move(fork_.source, bits + i * lanes_);
            }
            flip_weak_bits(bits);
        }
        paths_.end_leaf();
        return origin;
    }

    void flip_weak_bits(std::uint8_t* bits) {
        for (int lane = 0; lane < lanes_; ++lane) {
            Search& search = searches_[lane];
            if (fork_.flipped[lane]) {
                bits[search.weak * lanes_ + lane] ^= 1;
                if (search.first >= 0) {
                    bits[search.first * lanes_ + lane] ^= 1;
                    search.swing = -search.swing;
                }
            }
        }
    }

    Origin follow(const Origin& origin, int size, const std::uint8_t* bits) {
        for (int word = 0; word < parities_.words(); ++word) {
            paths_.move(origin, parities_.row(word));
        }
        parities_.add(bits, size);
        return origin;
    }

    Origin coset(int size, std::uint8_t* bits) {
        PerLane<std::uint8_t> codewords{};
        parities_.enter_coset(values(size), size, codewords.data(), bits);
        const Origin origin = follow(decode(size, bits), size, bits);
        paths_.move(origin, codewords.data());
        parities_.leave_coset(codewords.data(), size, bits);
        return origin;
    }

    Origin check(std::uint8_t* bits) {
        parities_.check(bits);
        for (int lane = 0; lane < lanes_; ++lane) {
            values(1)[lane] = negated_if(bits[lane] != 0, values(1)[lane]);
        }
        return pay_for_zeros(1);
    }

    const Job& job_;
    const std::ptrdiff_t lanes_;
    const char* plan_;
    Parities<std::ptrdiff_t> parities_;
    List paths_;
    bool started_ = false;
    PerLane<Search> searches_{};
    Costs alternatives_{};
    typename List::Fork fork_{};
};

} // namespace

template <class Soft>
void run_list(const Job& job) {
    if (job.list_size * sizeof(Soft) >= wide_row_bytes) {
        ListDecoder<Soft, true>(job).run();
    } else {
        ListDecoder<Soft, false>(job).run();
    }
}

template void run_list<std::int8_t>(const Job&);
template void run_list<std::int16_t>(const Job&);
template void run_list<float>(const Job&);

} // namespace fastpolar::kernels::generic
