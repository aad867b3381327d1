// SPDX-License-Identifier: GPL-3.0-or-later
// Min-sum decoding of a batch of frames, one in each lane of a vector.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fastpolar::ldpc {

struct Options {
    int iterations = 10;
    bool layered = true; ///< Else flooding.
    /// A check's message is max(scale * least magnitude - offset, 0), in units of LLR.
    float scale = 1;
    float offset = 0;
    bool early_stop = true; ///< A frame ends with the first iteration that satisfies every check.
    bool is_float = false;  ///< Else 8-bit messages.
};

/// Where a decoder writes. Payloads are ceil(k / 8) bytes, MSB first.
struct Output {
    std::uint8_t* payloads = nullptr;
    std::uint8_t* checks_ok = nullptr;
    std::uint16_t* iterations = nullptr; ///< May be null.
};

/// A `Code` without library types, which code for one instruction set must not instantiate.
struct Graph {
    int n;
    int k;
    int checks;
    int edges;
    int largest_check;
    const int* offsets; ///< Of each edge: its position times the bytes of a vector.
    const int* check_ends;
    const int* payload_positions;
};

struct Kernel {
    int lanes;
    int vector_bytes;
    std::size_t (*workspace_bytes)(const Graph& graph);
    /// Takes up to `lanes` frames of LLRs, positive for a one. `workspace` is aligned to 64 bytes.
    void (*decode)(const Graph& graph, const Options& options, const float* llr, int frames,
                   const Output& output, void* workspace);
};

struct Kernels {
    Kernel int8;
    Kernel float32;
};

/// `target` is one of `Isa::targets`.
const Kernels& min_sum_kernels(int target);

} // namespace fastpolar::ldpc
