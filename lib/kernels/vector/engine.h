// The run-time engine: reads a plan while it decodes, so it takes any code with no compiler.
#pragma once

#include "kernels/vector/codeword.h"
#include "kernels/vector/decoders.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

struct PlanReader {
    const char* next;

    template <int Size, class D, class In>
    FASTPOLAR_OUTLINE typename D::template Decision<Size> decode(D& d, const In in) {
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
        return d.template rate0<Size>(in);
    }

private:
    template <int Size, class D, class In>
    FASTPOLAR_INLINE auto split(D& d, const In& in) {
        if (*next == node::rate0) {
            ++next;
            const Frozen left = d.template frozen_left<Size>(in);
            return d.template combine<Size>(left,
                                            decode<Size / 2>(d, d.template g<Size>(in, left)));
        }
        const auto left = decode<Size / 2>(d, d.template f<Size>(in));
        return d.template combine<Size>(left, decode<Size / 2>(d, d.template g<Size>(in, left)));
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

template <class Soft, int ListSize>
constexpr Stage engine_stage() {
    using Decoder = DecoderFor<Soft, ListSize>;
    using L = typename Decoder::Shape;
    // The root has rows of its own in a batch, and where it is a leaf or too small to share.
    const auto soft_bytes = [](int length, int) {
        const bool root_has_rows = ListSize == 0 || length <= 512;
        return std::size_t{L::row_bytes} * most(root_has_rows ? 2 * length : length, 128);
    };
    const auto bit_bytes = [](int length, int) {
        return sizeof(typename L::Chunk) * Decoder::groups(length);
    };
    if constexpr (has_stage<Soft, ListSize>) {
        return {run_plan < Decoder, ListSize == 0 ? min_batch_length : min_length >,
                read_codeword<L>, soft_bytes, bit_bytes};
    } else {
        return {nullptr, nullptr, soft_bytes, bit_bytes};
    }
}

template <class Soft, class Exponents = std::make_integer_sequence<int, list_size_count>>
struct EngineStages;

template <class Soft, int... Exponents>
struct EngineStages<Soft, std::integer_sequence<int, Exponents...>> {
    static constexpr Stage by_list_size[] = {engine_stage<Soft, (1 << Exponents)>()...};
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
