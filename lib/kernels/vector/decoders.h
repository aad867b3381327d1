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

/// Whether this back end has the decoder. Short rows gain nothing from the widest registers.
template <class Soft, int ListSize>
constexpr bool has_decoder = (ListSize == 0 ? batch_frames : ListSize) >=
                             (sizeof(Soft) == 1 ? isa::least_int8_lanes : isa::least_float_lanes);

/// The table entry of a generated walker.
template <class Walker, int Length, class Soft, int ListSize>
constexpr Unrolled unrolled() {
    Unrolled entry = {target_name, Walker::plan, Length, ListSize, std::is_same_v<Soft, float>,
                      nullptr};
    if constexpr (has_decoder<Soft, ListSize>) {
        entry.run = run_from_root<DecoderFor<Soft, ListSize>, Length, Walker>;
    }
    return entry;
}

static_assert(interface_version == 1, "the symbol below names the version");

/// Ends a generated library, and gives the core the symbol that it looks for.
#define FASTPOLAR_EXPORT                                                                           \
    extern "C" __attribute__((visibility("default")))                                              \
    const fastpolar::kernels::UnrolledSet fastpolar_unrolled_v1 =                                  \
        fastpolar::kernels::FASTPOLAR_TARGET::unrolled_set;

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
