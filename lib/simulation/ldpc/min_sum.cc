// SPDX-License-Identifier: GPL-3.0-or-later
// Compiled once for each instruction set. Lanes never mix, so a frame's result depends neither on
// the width of a vector nor on the other frames of its batch. Inside, positive stands for zero.
#include "simulation/ldpc/min_sum.h"

#include "simulation/ldpc/lanes.h"

#include <cstring>

namespace fastpolar::ldpc::FASTPOLAR_TARGET {
namespace {

/// Positions that are brought from frames into lanes at a time.
constexpr int tile_positions = 64;

template <class V>
bool any(V lanes) {
    std::uint64_t words[sizeof(V) / 8];
    std::memcpy(words, &lanes, sizeof lanes);
    std::uint64_t all = 0;
    for (const std::uint64_t word : words) {
        all |= word;
    }
    return all != 0;
}

template <class V>
V& at(V* vectors, int byte_offset) {
    return *reinterpret_cast<V*>(reinterpret_cast<char*>(vectors) + byte_offset);
}

/// Doing this log2(rows) times transposes a matrix of `count` entries.
template <int count, class T>
void riffle(const T* __restrict in, T* __restrict out) {
    for (std::ptrdiff_t i = 0; i < count / 2; ++i) {
        out[2 * i] = in[i];
        out[2 * i + 1] = in[count / 2 + i];
    }
}

template <class Lanes>
class Batch {
    using Scalar = typename Lanes::Scalar;
    using Value = typename Lanes::Value;
    using Magnitude = typename Lanes::Magnitude;
    using Bits = typename Lanes::Bits;

public:
    static std::size_t workspace_bytes(const Graph& graph) {
        return sizeof(Value) *
               (3 * span(graph) + graph.largest_check + graph.edges + (graph.k + 7) / 8);
    }

    static void decode(const Graph& graph, const Options& options, const float* llr, int frames,
                       const Output& output, void* workspace) {
        Batch batch(graph, options, static_cast<Value*>(workspace));
        batch.load(llr, frames);
        batch.run(frames, output);
        batch.store(frames, output.payloads);
    }

private:
    static std::size_t span(const Graph& graph) { return graph.n + tile_positions; }

    Batch(const Graph& graph, const Options& options, Value* workspace)
        : graph_(graph), options_(options), channel_(workspace),
          sums_(channel_), spare_sums_{channel_ + span(graph), channel_ + 2 * span(graph)},
          inputs_(channel_ + 3 * span(graph)), messages_(inputs_ + graph.largest_check),
          payload_bytes_(reinterpret_cast<Bits*>(messages_ + graph.edges)) {}

    static void quantise(const float* __restrict llr, int count, Scalar* __restrict out) {
        constexpr float limit = Lanes::input_limit;
        for (int i = 0; i < count; ++i) {
            const float x = __builtin_isnan(llr[i]) ? 0 : llr[i] * -Lanes::steps_per_llr;
            out[i] = Lanes::rounded(lesser(greater(x, -limit), limit));
        }
    }

    void load(const float* llr, int frames) {
        constexpr int tile_size = tile_positions * Lanes::lanes;
        alignas(width) Scalar tiles[2][tile_size] = {};
        for (int first = 0; first < graph_.n; first += tile_positions) {
            const int count = lesser(tile_positions, graph_.n - first);
            for (std::ptrdiff_t frame = 0; frame < frames; ++frame) {
                quantise(llr + frame * graph_.n + first, count, tiles[0] + frame * tile_positions);
            }
            int current = 0;
            for (int rows = 1; rows < Lanes::lanes; rows *= 2, current ^= 1) {
                riffle<tile_size>(tiles[current], tiles[current ^ 1]);
            }
            std::memcpy(channel_ + first, tiles[current], sizeof tiles[0]);
        }
    }

    void run(int frames, const Output& output) {
        Bits running = {};
        for (int frame = 0; frame < frames; ++frame) {
            running[frame] = -1;
        }
        for (int iteration = 1; any(running); ++iteration) {
            iterate(iteration);
            const bool is_last = iteration == options_.iterations;
            if (!is_last && !options_.early_stop) {
                continue;
            }
            const Bits failing = failing_lanes(running);
            const Bits ending = is_last ? running : running & ~failing;
            if (!any(ending)) {
                continue;
            }
            keep_payloads(ending);
            running &= ~ending;
            for (int frame = 0; frame < frames; ++frame) {
                if (ending[frame] != 0) {
                    output.checks_ok[frame] = failing[frame] == 0;
                    if (output.iterations != nullptr) {
                        output.iterations[frame] = static_cast<std::uint16_t>(iteration);
                    }
                }
            }
        }
    }

    void iterate(int iteration) {
        if (options_.layered) {
            iteration == 1 ? update_checks<true, true>(sums_) : update_checks<true, false>(sums_);
            return;
        }
        Value* next = spare_sums_[iteration % 2];
        std::memcpy(next, channel_, sizeof(Value) * graph_.n);
        iteration == 1 ? update_checks<false, true>(next) : update_checks<false, false>(next);
        sums_ = next;
    }

    template <bool layered, bool is_first>
    void update_checks(Value* next_sums) {
        // Copies, since a store of bytes could change any member for all the compiler knows.
        const typename Lanes::Correction corrected(options_.scale, options_.offset);
        const Graph graph = graph_;
        Value* sums = sums_;
        Value* inputs = inputs_;
        Value* messages = messages_;
        const int* offsets = graph.offsets;
        for (int check = 0; check < graph.checks; ++check) {
            const std::ptrdiff_t degree = graph.offsets + graph.check_ends[check] - offsets;
            Magnitude least = Lanes::largest();
            Magnitude second = least;
            Bits parity = {};
#pragma GCC unroll 2
            for (std::ptrdiff_t i = 0; i < degree; ++i) {
                const Value sum = at(sums, offsets[i]);
                const Value input = is_first ? sum : Lanes::subtract(sum, messages[i]);
                const Magnitude magnitude = Lanes::magnitude(input);
                inputs[i] = input;
                parity ^= as<Bits>(input);
                second = lesser(second, greater(least, magnitude));
                least = lesser(least, magnitude);
            }
            const Value to_weakest = Lanes::negated_where(corrected(second), parity);
            const Value to_others = Lanes::negated_where(corrected(least), parity);
#pragma GCC unroll 2
            for (std::ptrdiff_t i = 0; i < degree; ++i) {
                const Value input = inputs[i];
                const Value message = Lanes::negated_where(
                    Lanes::magnitude(input) == least ? to_weakest : to_others, as<Bits>(input));
                Value& sum = at(next_sums, offsets[i]);
                const Value updated = Lanes::add(layered ? input : sum, message);
                sum = updated;
                // Where the sum saturated, only what was added may later be taken out again.
                messages[i] = layered && Lanes::saturates ? updated - input : message;
            }
            offsets += degree;
            messages += degree;
        }
    }

    /// All ones in each of the `running` lanes that fails a check.
    Bits failing_lanes(Bits running) const {
        constexpr int checks_between_looks = 16;
        Bits odd = {};
        for (int check = 0, edge = 0; check < graph_.checks; ++check) {
            Bits parity = {};
#pragma GCC unroll 4
            for (const int end = graph_.check_ends[check]; edge < end; ++edge) {
                parity ^= as<Bits>(at(sums_, graph_.offsets[edge]));
            }
            odd |= parity;
            if (check % checks_between_looks == 0 && !any(running & (odd >= 0))) {
                break;
            }
        }
        return odd < 0;
    }

    void keep_payloads(Bits lanes) {
        for (int first = 0; first < graph_.k; first += 8) {
            Bits byte = {};
            for (int i = first; i < lesser(first + 8, graph_.k); ++i) {
                const Bits is_one = as<Bits>(sums_[graph_.payload_positions[i]]) < 0;
                const auto place = static_cast<std::int8_t>(0x80 >> (i - first));
                byte |= is_one & place;
            }
            Bits& kept = payload_bytes_[first / 8];
            kept = (byte & lanes) | (kept & ~lanes);
        }
    }

    void store(int frames, std::uint8_t* payloads) const {
        const int bytes = (graph_.k + 7) / 8;
        const Bits* kept = payload_bytes_;
        for (int frame = 0; frame < frames; ++frame) {
            for (int i = 0; i < bytes; ++i) {
                *payloads++ = static_cast<std::uint8_t>(kept[i][frame]);
            }
        }
    }

    const Graph graph_;
    const Options options_;
    Value* channel_;
    Value* sums_;          ///< Of the channel's value and every check's message, by position.
    Value* spare_sums_[2]; ///< Flooding builds one while it reads the other.
    Value* inputs_;        ///< Of the check being updated.
    Value* messages_;      ///< From checks, by edge.
    Bits* payload_bytes_;
};

template <class Lanes>
constexpr Kernel kernel = {Lanes::lanes, width, Batch<Lanes>::workspace_bytes,
                           Batch<Lanes>::decode};

} // namespace

const Kernels& min_sum_kernels() {
    static const Kernels table = {kernel<Int8Lanes>, kernel<FloatLanes>};
    return table;
}

} // namespace fastpolar::ldpc::FASTPOLAR_TARGET
