// SPDX-License-Identifier: GPL-3.0-or-later
// The run-time engine: reads a plan while it decodes, so it takes any code with no compiler.
#pragma once

#include "kernels/vector/codeword.h"
#include "kernels/vector/decoders.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

struct PlanReader {
    const char* next;
    bool has_stopped = false;

    /// For a node that reaches the end of the frame, where a list may stop after the left child.
    template <int Size, class Decoder, class In>
    FASTPOLAR_INLINE typename Decoder::template Decision<Size> decode(Decoder& d, const In in) {
        if constexpr (Decoder::has_checkpoint(Size / 2)) {
            if (*next == node::split) {
                ++next;
                return split_at_checkpoint<Size>(d, in);
            }
        }
        return subtree<Size>(d, in);
    }

private:
    template <int Size, class Decoder, class In>
    FASTPOLAR_OUTLINE typename Decoder::template Decision<Size> subtree(Decoder& d, const In in) {
        const char kind = *next++;
        if constexpr (Size > 1) {
            if (kind == node::split) {
                return split<Size>(d, in);
            }
            if (kind == node::repetition) {
                return d.template repetition<Size>(in);
            }
        } else {
            if (kind == node::tracked) {
                return d.template tracked<Size>(in);
            }
            if (kind == node::check) {
                return d.template check<Size>(in);
            }
        }
        if constexpr (Size >= 4 && Size <= max_open_node) {
            if (kind == node::spc) {
                return d.template spc<Size>(in);
            }
        }
        if constexpr (Size <= max_open_node) {
            if (kind == node::rate1) {
                return d.template rate1<Size>(in);
            }
        }
        if constexpr (Size > 1 && Size <= max_coset_node) {
            if (kind == node::coset) {
                return coset<Size>(d, in);
            }
        }
        if constexpr (Size > 1 && Size < max_length) {
            if (kind == node::followed) {
                return followed<Size>(d, in);
            }
        }
        return d.template rate0<Size>(in);
    }

    template <int Size, class Decoder, class In>
    __attribute__((noinline)) typename Decoder::template Decision<Size> followed(Decoder& d,
                                                                                 const In in) {
        return d.template followed<Size>(subtree<Size>(d, in));
    }

    template <int Size, class Decoder, class In>
    __attribute__((noinline)) typename Decoder::template Decision<Size> coset(Decoder& d,
                                                                              const In in) {
        return decode_coset<Size>(d, in, [&](const In& plain) FASTPOLAR_INLINE_LAMBDA {
            return subtree<Size>(d, plain);
        });
    }

    template <int Size, class Decoder, class In>
    FASTPOLAR_INLINE auto split(Decoder& d, const In& in) {
        if (*next == node::rate0) {
            ++next;
            const Frozen left = d.template frozen_left<Size>(in);
            return d.template combine<Size>(left,
                                            subtree<Size / 2>(d, d.template g<Size>(in, left)));
        }
        const auto left = subtree<Size / 2>(d, d.template f<Size>(in));
        return d.template combine<Size>(left, subtree<Size / 2>(d, d.template g<Size>(in, left)));
    }

    template <int Size, class Decoder, class In>
    __attribute__((noinline)) typename Decoder::template Decision<Size>
    split_at_checkpoint(Decoder& d, const In in) {
        using Decision = typename Decoder::template Decision<Size>;
        const auto finish = [&](const auto& left) FASTPOLAR_INLINE_LAMBDA {
            const auto right = decode<Size / 2>(d, d.template g<Size>(in, left));
            return has_stopped ? Decision{} : d.template combine<Size>(left, right);
        };
        if (*next == node::rate0) {
            ++next;
            return finish(d.template frozen_left<Size>(in));
        }
        const auto left = subtree<Size / 2>(d, d.template f<Size>(in));
        has_stopped = d.template stops_after<Size / 2>(left);
        return has_stopped ? Decision{} : finish(left);
    }
};

template <class Decoder, int Length>
void run_plan(const Job& job) {
    if (job.length == Length) {
        run_from_root<Decoder, Length, PlanReader>(job);
    } else if constexpr (Length < max_length) {
        run_plan<Decoder, 2 * Length>(job);
    }
}

/// A list's root gets rows of its own if it is a leaf, or if its children's hard decisions fit one
/// group. That is up to 16 chunks, and a chunk has up to 32 rows: two paths in 64 bytes.
constexpr int longest_root_with_rows = most(max_open_node, 16 * 32);

template <class Decoder, int MinLength, bool IsBatch = false>
constexpr Engine engine_of() {
    using Shape = typename Decoder::Shape;
    // Below the root, nodes take `length` rows in all. The root takes as many again if it has rows
    // of its own. The floor is two chunks of the shortest rows, which even a tiny code fills.
    const auto soft_bytes = [](int length, int) {
        const bool root_has_rows = IsBatch || length <= longest_root_with_rows;
        return std::size_t{Shape::row_bytes} * most(root_has_rows ? 2 * length : length, 128);
    };
    const auto bit_bytes = [](int length, int) {
        // A batch's codewords are packed 16 rows at a time.
        return sizeof(typename Shape::Chunk) * most(Decoder::groups(length), block);
    };
    return {run_plan<Decoder, MinLength>, IsBatch ? read_batch_codeword : read_codeword<Shape>,
            soft_bytes, bit_bytes};
}

template <class Soft, int ListSize>
constexpr Engine engine_for() {
    if constexpr (!has_decoder<Soft, ListSize>) {
        return {};
    } else if constexpr (ListSize == 0) {
        return engine_of<DecoderFor<Soft, 0>, min_batch_length, true>();
    } else {
        return engine_of<DecoderFor<Soft, ListSize>, min_length>();
    }
}

/// Short lists on a batch. A register takes the lists of several frames, and the batch is decoded
/// in as many parts as that needs.
template <int ListSize>
struct BatchOfLists {
    static constexpr int frames = width / ListSize;
    static constexpr int parts = batch_frames / frames;
    using Decoder = ListDecoder<std::int8_t, ListSize, frames>;

    static constexpr std::size_t tree_bytes(int length) { return std::size_t{2} * length * width; }
    static constexpr std::size_t part_bytes(int length) { return std::size_t{2} * length * frames; }
    static constexpr std::size_t part_bit_bytes(int length) {
        return std::size_t{width} * codeword_bytes(length);
    }

    static void run(const Job& job) {
        const int length = job.length;
        char* shared = static_cast<char*>(job.soft) + tree_bytes(length);
        frames_to_rows<frames>(job.soft, length, shared + part_bytes(length) / 2,
                               part_bytes(length));
        for (std::ptrdiff_t i = 0; i < parts; ++i) {
            Job part = job;
            part.frame = shared + i * part_bytes(length);
            part.bits = static_cast<char*>(job.bits) + i * part_bit_bytes(length);
            part.metrics += i * width;
            part.margins += i * width;
            run_plan<Decoder, min_batch_length>(part);
        }
        for (std::ptrdiff_t lane = 0; lane < parts * width; lane += block) {
            const char* bits = static_cast<char*>(job.bits) + lane / width * part_bit_bytes(length);
            rows_to_codewords(bits + lane % width, width, length,
                              static_cast<char*>(job.soft) + lane * codeword_bytes(length));
        }
        isa::leave();
    }

    static constexpr Engine engine() {
        return {run, read_batch_codeword,
                [](int length, int) { return tree_bytes(length) + parts * part_bytes(length); },
                [](int length, int) { return parts * part_bit_bytes(length); }};
    }
};

template <int ListSize>
constexpr Engine batch_engine() {
    if constexpr (ListSize == 1) {
        return engine_for<std::int8_t, 0>();
    } else if constexpr (width < wide_row_bytes) {
        return BatchOfLists<ListSize>::engine();
    } else {
        return {};
    }
}

template <class Soft, class Exponents = std::make_integer_sequence<int, narrow_list_sizes>>
struct Engines;

template <class Soft, int... Exponents>
struct Engines<Soft, std::integer_sequence<int, Exponents...>> {
    static constexpr Engine by_list_size[] = {engine_for<Soft, (1 << Exponents)>()...};
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
