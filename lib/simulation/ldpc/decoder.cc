// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/ldpc/decoder.h"

#include "kernels/dispatch.h"

#include <algorithm>
#include <stdexcept>

namespace fastpolar::ldpc {
namespace {

std::vector<int> times(std::vector<int> values, int factor) {
    for (int& value : values) {
        value *= factor;
    }
    return values;
}

Graph graph_of(const Code& code, const std::vector<int>& offsets) {
    const Rows& checks = code.checks();
    int largest = 0;
    int start = 0;
    for (const int end : checks.ends) {
        largest = std::max(largest, end - start);
        start = end;
    }
    return {code.n(),
            code.k(),
            static_cast<int>(checks.ends.size()),
            checks.ends.back(),
            largest,
            offsets.data(),
            checks.ends.data(),
            code.payload_positions().data()};
}

} // namespace

FASTPOLAR_DISPATCH(Kernels, min_sum_kernels)

Decoder::Decoder(std::shared_ptr<const Code> code, const Options& options, const Kernels& kernels)
    : code_(std::move(code)), options_(options),
      kernel_(options.is_float ? kernels.float32 : kernels.int8),
      offsets_(times(code_->checks().positions, kernel_.vector_bytes)),
      graph_(graph_of(*code_, offsets_)), workspace_(kernel_.workspace_bytes(graph_)) {
    if (options.iterations < 1) {
        throw std::invalid_argument("an LDPC decoder needs at least one iteration");
    }
}

void Decoder::decode(const float* llr, std::size_t frames, const Output& output) {
    const std::lock_guard lock(mutex_);
    const std::size_t lanes = kernel_.lanes;
    for (std::size_t first = 0; first < frames; first += lanes) {
        const Output part = {output.payloads + first * ((graph_.k + 7) / 8),
                             output.checks_ok + first,
                             output.iterations == nullptr ? nullptr : output.iterations + first};
        kernel_.decode(graph_, options_, llr + first * graph_.n,
                       static_cast<int>(std::min(lanes, frames - first)), part, workspace_.data());
    }
}

} // namespace fastpolar::ldpc
