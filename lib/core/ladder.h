// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/early_finish.h"
#include "core/mother_code.h"
#include "kernels/dispatch.h"

#include <fastpolar/decoder.h>

namespace fastpolar {

/// One list size that an adaptive decoder tries.
struct Stage {
    int list_size = 1;
    bool can_unroll = false; ///< Not where the loops outweigh the walk: wide or batched lists.
    const kernels::Backend* backend = nullptr;
    const kernels::Engine* engine = nullptr;
    kernels::Walk run = nullptr; ///< The stage's own, or generated code.
    int rate1_forks = 0;
    int spc_forks = 0;
    /// In nats: how far a passing path must lead every path that this stage dropped.
    std::optional<float> least_lead;

    bool is_unrolled() const { return run != engine->run; }
    bool awaits_unrolling() const { return can_unroll && !is_unrolled(); }
};

/// The stages of a decoder, from the smallest list to the largest. They are settled once from its
/// options and shared by its threads.
class Ladder {
public:
    Ladder(Code code_to_decode, DecoderOptions decoder_options);

    bool is_unrolled() const;
    Precision precision() const;

    const Code code;
    const DecoderOptions options;
    const kernels::SoftType soft_type;
    /// Whether the CRC passes so few wrong frames that integers may try a frame which they resolve
    /// poorly, and float32 need only take over if they fail.
    const bool has_long_crc;
    /// Whether the CRC passes so few wrong frames that an early stage needs no lead, and that a
    /// frame which has failed may be tried again.
    const bool has_trusted_crc;
    const Isa& isa;
    const std::string& plan;
    std::vector<Stage> stages;
    /// The first stage for `kernels::batch_frames` frames at once, where there is one.
    std::optional<Stage> batch;
    /// Where a list may stop early, and what finishes the frame then. Null if none may.
    const std::vector<Rest> rests;
    const kernels::LoneEngine* lone = nullptr;

    /// For Positive::either: what inverting every sign adds to the message and to its syndrome.
    /// Empty where the inverted frame is no codeword, and has to be decoded on its own.
    Words inverted_message;
    std::uint32_t inverted_syndrome = 0;

private:
    Stage stage_for(int list_size, bool is_batch) const;
    kernels::Walk find_unrolled(const kernels::Backend& backend, int list_size) const;
    void prepare_for_inverted_frames();

    std::vector<std::shared_ptr<const kernels::UnrolledSet>> libraries_;
};

} // namespace fastpolar
