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

/// The table entry of a generated walker.
template <class Walker, int Length, class Soft, int ListSize>
constexpr Unrolled unrolled() {
    return {Walker::plan, Length, ListSize, std::is_same_v<Soft, float>,
            run_from_root<DecoderFor<Soft, ListSize>, Length, Walker>};
}

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
