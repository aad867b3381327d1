// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/check_trellis.h"

#include "core/convolution.h"

#include <fastpolar/plan.h>

#include <algorithm>
#include <map>

namespace fastpolar {
namespace {

using namespace kernels::node;

int first_one(const std::vector<Word>& bits) {
    const auto word = std::find_if(bits.begin(), bits.end(), [](Word x) { return x != 0; });
    return static_cast<int>(64 * (word - bits.begin())) + __builtin_ctzll(*word);
}

} // namespace

CheckTrellis::CheckTrellis(const CodeSpec& spec) : roles_(spec.length, rate1) {
    for (const int position : spec.frozen) {
        roles_[position] = rate0;
    }
    const std::vector<Equation> equations = shortest(equations_of(spec));
    share_parities(equations);
    // A path carries its parities only through tracked bits, so every free bit in between is one.
    for (const Equation& equation : equations) {
        std::replace(roles_.begin() + equation.first, roles_.begin() + equation.last, rate1,
                     tracked);
    }
}

std::vector<CheckTrellis::Equation> CheckTrellis::equations_of(const CodeSpec& spec) {
    std::vector<Equation> equations;
    const auto add = [&](int last) {
        equations.push_back({std::vector<Word>(words_for(last + 1)), last, last});
        return equations.back().positions.data();
    };
    for (const ParityCheck& parity : spec.checks) {
        Word* positions = add(parity.position);
        toggle_bit(positions, parity.position);
        for (const int source : parity.sources) {
            toggle_bit(positions, source);
        }
    }
    if (const Convolution convolution(spec); convolution.is_needed()) {
        // Each bit of v is u under this filter, and a frozen one is zero.
        Words inverse = zero_words(spec.length);
        inverse[0] = 1;
        convolution.undo(inverse.data());
        for (const int last : spec.frozen) {
            if (last >= convolution.length()) {
                continue;
            }
            Word* positions = add(last);
            for (int i = 0; i <= last; ++i) {
                toggle_bit(positions, i, bit_at(inverse.data(), last - i));
            }
        }
    }
    std::sort(equations.begin(), equations.end(),
              [](const Equation& a, const Equation& b) { return a.last < b.last; });
    return equations;
}

// An equation that is left with its own position alone makes that a plain frozen bit.
std::vector<CheckTrellis::Equation> CheckTrellis::shortest(std::vector<Equation> equations) {
    std::map<int, const Equation*> by_first;
    std::vector<Equation> open;
    for (Equation& equation : equations) {
        std::vector<Word>& own = equation.positions;
        for (auto other = by_first.find(first_one(own)); other != by_first.end();
             other = by_first.find(first_one(own))) {
            const std::vector<Word>& earlier = other->second->positions;
            toggle_words(own.data(), earlier.data(), static_cast<int>(earlier.size()));
        }
        equation.first = first_one(own);
        by_first[equation.first] = &equation;
        roles_[equation.last] = equation.first == equation.last ? rate0 : check;
        if (equation.first < equation.last) {
            open.push_back(equation);
        }
    }
    return open;
}

void CheckTrellis::share_parities(const std::vector<Equation>& equations) {
    if (equations.empty()) {
        return;
    }
    std::map<int, int> last_by_first;
    for (const Equation& equation : equations) {
        last_by_first[equation.first] = equation.last;
    }
    parity_of_.resize(roles_.size());
    std::vector<int> busy_until;
    for (const auto& span : last_by_first) {
        const auto idle = std::find_if(busy_until.begin(), busy_until.end(),
                                       [&](int last) { return last <= span.first; });
        const int parity = parity_of_[span.second] = static_cast<int>(idle - busy_until.begin());
        busy_until.resize(std::max<std::size_t>(busy_until.size(), parity + 1));
        busy_until[parity] = span.second;
    }
    words_ = (static_cast<int>(busy_until.size()) + 7) / 8;
    toggles_.resize(roles_.size() * words_);
    for (const Equation& equation : equations) {
        const int parity = parity_of_[equation.last];
        for (int i = equation.first; i <= equation.last; ++i) {
            toggles_[i * words_ + parity / 8] ^= bit_at(equation.positions.data(), i) << parity % 8;
        }
    }
}

// The kernels know a node's codeword and not its part of u. A bit of the codeword counts in every
// bit of u whose position has no other digits set.
void CheckTrellis::add_toggles(int start, int size, std::vector<std::uint8_t>& steps) const {
    for (int word = 0; word < words_; ++word) {
        for (int i = 0; i < size; ++i) {
            steps.push_back(toggles(start + i)[word]);
        }
        std::uint8_t* node = &steps[steps.size() - size];
        for (int bit = 1; bit < size; bit *= 2) {
            for (int i = bit; i < size; i = (i + 1) | bit) {
                node[i] ^= node[i - bit];
            }
        }
    }
}

void CheckTrellis::add_check(int position, std::vector<std::uint8_t>& steps) const {
    steps.push_back(parity_of(position) / 8);
    steps.push_back(1 << parity_of(position) % 8);
    add_toggles(position, 1, steps);
}

void CheckTrellis::add_steps(const char*& plan, int start, int size,
                             std::vector<std::uint8_t>& steps) const {
    switch (*plan++) {
    case split:
        add_steps(plan, start, size / 2, steps);
        return add_steps(plan, start + size / 2, size / 2, steps);
    case check:
        return add_check(start, steps);
    case coset:
        steps.push_back(std::count(&roles_[start], &roles_[start] + size, check));
        for (int i = 0; i < size; ++i) {
            if (roles_[start + i] == check) {
                steps.push_back(i);
                add_check(start + i, steps);
            }
        }
        [[fallthrough]];
    case followed:
        add_steps(plan, start, size, steps);
        [[fallthrough]];
    case tracked:
        return add_toggles(start, size, steps);
    default:
        return;
    }
}

std::vector<std::uint8_t> CheckTrellis::kernel_steps() const {
    std::vector<std::uint8_t> steps;
    if (words_ > 0) {
        const std::string plan = plan_tree(roles_, Nodes::exact);
        const char* next = plan.c_str();
        add_steps(next, 0, static_cast<int>(roles_.size()), steps);
        steps.resize(steps.size() + kernels::alignment);
    }
    return steps;
}

} // namespace fastpolar
