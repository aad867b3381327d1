// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/ladder.h"
#include "core/masked_crc.h"
#include "core/soft_input.h"
#include "core/soft_output/posterior.h"

namespace fastpolar {

/// Takes frames up a ladder. It holds all the memory that this needs, for one thread.
class FrameDecoder {
public:
    explicit FrameDecoder(const Ladder& ladder);
    ~FrameDecoder();
    FrameDecoder(const FrameDecoder&) = delete;
    FrameDecoder& operator=(const FrameDecoder&) = delete;

    /// Allocates what a call with this output needs. It comes before `decode`, which cannot fail.
    void prepare(const DecoderOutput& output) {
        if (is_soft(output) && !posterior_) {
            posterior_.emplace(code_, kernels_, ladder_.options);
        }
    }

    /// Decodes frames [first, last) of a call.
    template <class T>
    void decode(const T* soft, std::size_t first, std::size_t last, const DecoderOutput& output);

    std::size_t bytes_held() const;

private:
    struct Verdict {
        bool passed;
        int list_size;
    };
    /// The same decoder in float32, for the frames that integers cannot resolve.
    struct InFloats;

    bool is_soft(const DecoderOutput& output) const {
        return output.probabilities != nullptr || output.llrs != nullptr ||
               ladder_.options.max_risk < 1;
    }
    template <class T>
    void decode_batch(const T* soft, std::size_t first, bool fetches_next,
                      const DecoderOutput& output);
    template <class T>
    void decode_softly(const T* received, std::size_t frame, const DecoderOutput& output);
    /// `visit` gets the values of each segment, while its answer is in `message_`.
    template <class T, class Visit>
    Verdict decode_segments(const T* received, Visit visit);
    /// These leave the answer in `message_`.
    template <class T>
    Verdict decode_segment(const T* received, std::size_t first_stage = 0);
    template <class T>
    Verdict climb(const T* received, bool positive_is_one, std::size_t first_stage);
    template <class T>
    Verdict climb_with_floats(const T* received, bool positive_is_one, std::size_t first_stage,
                              float nats_per_unit);
    template <class T>
    bool passes_stage(std::size_t index, const T* received, float nats_per_unit);
    template <class T>
    bool search_list(const Stage& stage, const T* received, float nats_per_unit,
                     int first_lane = 0);

    /// True if a list stopped early, with a path that passes the CRC.
    bool run(const Stage& stage);
    bool stops_at(const kernels::Checkpoint& checkpoint);
    bool passes(const Stage& stage, int lane);
    bool codeword_passes();
    std::uint8_t* frame_values() {
        return frame_.data() + (frame_.size() - kernels::alignment) / 2;
    }
    template <class T>
    SoftInput::Loaded load(const T* received, bool positive_is_one);
    /// Makes `in_floats_` if there is none. False if memory is short, and integers must do.
    bool make_floats();
    void write(Verdict verdict, Word* payload, std::size_t frame, const DecoderOutput& output);

    const Ladder& ladder_;
    const MotherCode& code_;
    const kernels::BitKernels& kernels_;
    const std::size_t sent_bits_;
    const bool positive_is_one_;
    const bool retries_inverted_;
    SoftInput input_;
    AlignedVector<std::uint8_t> frame_;
    AlignedVector<std::uint8_t> soft_;
    AlignedVector<std::uint8_t> bits_;
    AlignedVector<std::uint8_t> parities_;
    Words codeword_;
    Words message_;
    Words joined_; ///< The payload of a frame of several segments.
    std::array<float, kernels::max_list_size> metrics_{};
    std::array<float, (kernels::batch_frames << kernels::batch_list_sizes) / 2> margins_{};
    kernels::Job job_{};
    std::optional<EarlyFinish> early_finish_;
    std::optional<MaskedCrc> masked_crc_;
    std::optional<Posterior> posterior_;
    std::unique_ptr<InFloats> in_floats_;
    const Stage* running_ = nullptr;
    bool has_stopped_ = false;
    int mask_ = 0; ///< That of the answer in `message_`, if it passed.
};

} // namespace fastpolar
