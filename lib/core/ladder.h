#pragma once

#include "core/backends.h"
#include "core/mother_code.h"

#include <fastpolar/decoder.h>

namespace fastpolar {

/// One stage of an adaptive decoder.
struct Rung {
    int list_size = 1;
    const kernels::Backend* backend = nullptr;
    const kernels::Stage* stage = nullptr;
    kernels::Walk run = nullptr; ///< The stage's own, or generated code.
    int rate1_forks = 0;
    int spc_forks = 0;
    /// In nats: how far a passing path must lead every path that this stage dropped.
    std::optional<float> least_lead;

    bool is_unrolled() const { return run != stage->run; }
};

/// What a decoder runs, settled once from its options and shared by its threads.
class Ladder {
public:
    Ladder(Code code_to_decode, DecoderOptions decoder_options);

    bool is_unrolled() const;

    const Code code;
    const DecoderOptions options;
    const Isa& isa;
    const std::string plan;
    std::vector<Rung> rungs;
    /// The first rung for `kernels::batch_frames` frames at once, where there is one.
    std::optional<Rung> batch;

    /// For Positive::either: what turning every sign adds to the message and to its syndrome.
    /// Empty where the turned frame is no codeword, and has to be decoded on its own.
    Words turned_message;
    std::uint32_t turned_syndrome = 0;

private:
    Rung rung_for(int list_size, bool is_batch) const;
    kernels::Walk find_unrolled(const kernels::Backend& backend, int list_size) const;
    void prepare_for_turned_frames();

    std::vector<std::shared_ptr<const kernels::UnrolledSet>> libraries_;
};

} // namespace fastpolar
