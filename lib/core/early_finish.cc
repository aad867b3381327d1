// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/early_finish.h"

#include <algorithm>

namespace fastpolar {
namespace {

/// Frozen bits cost the best path its lead. With more than one in this many, it seldom keeps any.
constexpr int bits_for_each_frozen = 10;
/// The share of its lead that a path must keep, which is far more than floats lose by rounding.
constexpr float rounding_allowance = 1.0F / 256;

const char* past_node(const char* plan) {
    for (int pending = 1; pending > 0; ++plan) {
        const bool is_prefix = *plan == kernels::node::followed || *plan == kernels::node::coset;
        pending += *plan == kernels::node::split ? 1 : is_prefix ? 0 : -1;
    }
    return plan;
}

} // namespace

std::vector<Rest> rests_of(const std::string& plan, const std::string& roles) {
    std::vector<Rest> rests;
    const char* node = plan.c_str();
    for (auto size = static_cast<int>(roles.size() / 2);
         size >= kernels::min_rest && *node == kernels::node::split; size /= 2) {
        node = past_node(node + 1);
        const auto frozen = std::count(roles.end() - size, roles.end(), kernels::node::rate0);
        // A lone path does not know the parities that its ancestors have gathered.
        const bool has_check =
            roles.find(kernels::node::check, roles.size() - size) != std::string::npos;
        rests.push_back({size, node, !has_check && frozen * bits_for_each_frozen <= size});
    }
    while (!rests.empty() && !rests.back().is_worth_trying) {
        rests.pop_back();
    }
    return rests;
}

EarlyFinish::EarlyFinish(const kernels::LoneEngine& lone, kernels::SoftType soft_type,
                         const std::vector<Rest>& rests, int max_list_size)
    : lone_(lone), value_bytes_(kernels::soft_type_bytes[soft_type]), rests_(rests) {
    for (const Rest& rest : rests) {
        decided_.push_back(
            {nullptr, std::vector<std::uint16_t>(max_list_size), zero_words(rest.size)});
    }
    const int size = rests.front().size;
    values_.resize(2 * value_bytes_ * size + kernels::alignment);
    soft_.resize(lone.engine.soft_bytes(size, 1) + kernels::alignment);
    bits_.resize(lone.engine.bit_bytes(size, 1) + kernels::alignment);
}

std::size_t EarlyFinish::bytes_held() const {
    std::size_t bytes = values_.size() + soft_.size() + bits_.size();
    for (const Decided& left : decided_) {
        bytes += left.origins.size() * sizeof(std::uint16_t) + left.codeword.size() * sizeof(Word);
    }
    return bytes;
}

void EarlyFinish::reset() {
    has_found_ = false;
    for (Decided& left : decided_) {
        left.bits = nullptr;
    }
}

bool EarlyFinish::find_best(const kernels::Engine& list, const kernels::Job& job,
                            const kernels::Checkpoint& checkpoint, Word* codeword) {
    const int depth = __builtin_ctz(job.length / checkpoint.size) - 1;
    if (has_found_ || depth >= static_cast<int>(rests_.size())) {
        return false;
    }
    decided_[depth].bits = checkpoint.bits;
    std::copy_n(checkpoint.origins, job.list_size, decided_[depth].origins.begin());
    if (!rests_[depth].is_worth_trying) {
        return false;
    }
    const float* metrics = job.metrics;
    const auto best = static_cast<int>(std::find(metrics, metrics + job.list_size, 0) - metrics);
    float lead = kernels::float_limit;
    for (int lane = 0; lane < job.list_size; ++lane) {
        lead = lane == best ? lead : std::min(lead, metrics[lane]);
    }
    read_decided(list, job, depth, best);
    has_found_ = keeps_lead(job, depth, lead, codeword + words_for(job.length - checkpoint.size));
    for (int i = depth; has_found_ && i >= 0; --i) {
        const int words = words_for(rests_[i].size);
        Word* left = codeword + words_for(job.length) - 2 * words;
        std::copy_n(decided_[i].codeword.data(), words, left);
        toggle_words(left, left + words, words);
    }
    return has_found_;
}

void EarlyFinish::read_decided(const kernels::Engine& list, kernels::Job job, int depth, int lane) {
    job.soft = soft_.data(); // The list still needs its own.
    for (int i = depth; i >= 0; --i) {
        if (Decided& left = decided_[i]; left.bits != nullptr) {
            job.bits = left.bits;
            job.length = rests_[i].size;
            list.codeword(job, lane, left.codeword.data());
            lane = left.origins[lane];
        } else {
            std::fill(left.codeword.begin(), left.codeword.end(), 0);
        }
    }
}

bool EarlyFinish::keeps_lead(const kernels::Job& job, int depth, float lead, Word* codeword) {
    const auto* in = static_cast<const std::uint8_t*>(job.frame) + value_bytes_ * job.length;
    for (int i = 0; i <= depth; ++i) {
        std::uint8_t* out = values_.data() + value_bytes_ * rests_[i].size;
        lone_.g(in, rests_[i].size, decided_[i].codeword.data(), out);
        in = out;
    }
    float lead_left = lead;
    kernels::Job alone = {};
    alone.plan = rests_[depth].plan;
    alone.length = rests_[depth].size;
    alone.wants_margin = true;
    alone.frame = values_.data();
    alone.soft = soft_.data();
    alone.bits = bits_.data();
    alone.margins = &lead_left;
    lone_.engine.run(alone);
    if (lead_left <= lead * rounding_allowance) {
        return false;
    }
    lone_.engine.codeword(alone, 0, codeword);
    return true;
}

} // namespace fastpolar
