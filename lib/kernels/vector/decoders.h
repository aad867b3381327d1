// SPDX-License-Identifier: GPL-3.0-or-later
// What the run-time engine and generated decoders have in common.
#pragma once

#include "kernels/vector/fast_ssc.h"
#include "kernels/vector/list_decoder.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// List size 0 stands for a batch.
template <class Soft, int ListSize>
using DecoderFor = std::conditional_t<(ListSize > 1), ListDecoder<Soft, ListSize>,
                                      FastSsc<Soft, ListSize == 0 ? batch_frames : 1>>;

/// A coset node. `decode_plain` takes its values with their signs changed.
template <int Size, class Decoder, class In, class Decode>
FASTPOLAR_INLINE auto decode_coset(Decoder& d, const In& in, Decode decode_plain) {
    const auto coset = d.template coset<Size>();
    auto node = d.template followed<Size>(decode_plain(d.template flipped<Size>(in, coset)));
    node.bits = node.bits ^ typename Decoder::Mover(node.origin)(coset);
    return node;
}

/// Runs `Walker::decode` from the root of a code of `Length`.
template <class Decoder, int Length, class Walker>
FASTPOLAR_OUTLINE void run_from_root(const Job& job) {
    Decoder decoder(job);
    Walker walker{job.plan};
    decoder.template keep<Length>(
        walker.template decode<Length>(decoder, decoder.template root<Length>(job)));
    decoder.report(job);
    isa::leave();
}

template <class Soft>
constexpr SoftType soft_type_of = sizeof(Soft) == 1   ? int8
                                  : sizeof(Soft) == 2 ? int16
                                                      : float32;

/// Whether this back end has the narrow decoder. Short rows gain nothing from the widest registers.
template <class Soft, int ListSize>
constexpr bool has_decoder = ListSize * sizeof(Soft) < wide_row_bytes &&
                             (ListSize == 0 ? batch_frames
                                            : ListSize) >= isa::least_lanes[soft_type_of<Soft>];

/// The table entry of a generated walker.
template <class Walker, int Length, class Soft, int ListSize>
constexpr Unrolled unrolled() {
    Unrolled entry = {target_name, Walker::plan, Length, ListSize, soft_type_of<Soft>, nullptr};
    if constexpr (has_decoder<Soft, ListSize>) {
        entry.run = run_from_root<DecoderFor<Soft, ListSize>, Length, Walker>;
    }
    return entry;
}

static_assert(interface_version == 3, "the symbol below names the version");

/// Ends a generated library, and gives the core the symbol that it looks for.
#define FASTPOLAR_EXPORT                                                                           \
    extern "C" __attribute__((visibility("default")))                                              \
    const fastpolar::kernels::UnrolledSet fastpolar_unrolled_v3 =                                  \
        fastpolar::kernels::FASTPOLAR_TARGET::unrolled_set;

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
