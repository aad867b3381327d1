// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/frame_decoder.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace fastpolar {
namespace {

using kernels::batch_frames;

/// Smaller inputs tend to be in the L2 cache already, and prefetching them only costs time.
constexpr std::size_t near_cache_bytes = 1 << 20;

template <class T>
__attribute__((always_inline)) inline void prefetch(const T* values, std::size_t count) {
    for (std::size_t i = 0; i < count; i += kernels::alignment / sizeof(T)) {
        __builtin_prefetch(values + i, 0, 2);
    }
}

bool leads_enough(const Stage& stage, float lead, float nats_per_unit) {
    return !stage.least_lead || lead * nats_per_unit >= *stage.least_lead;
}

/// Whether the decoder survives a few values that round to zero. If they leave up to three message
/// bits open, a list of 8 keeps every choice, and the CRC picks the right one.
bool fills_erasures(const Ladder& ladder) {
    return ladder.has_trusted_crc && ladder.options.list_size >= 8;
}

/// Orders lanes by metric, then by number. Metrics are not negative, so their bits sort as they do.
std::uint64_t rank_key(float metric, int lane) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, &metric, sizeof bits);
    return (std::uint64_t{bits} << 32) | static_cast<std::uint32_t>(lane);
}

} // namespace

struct FrameDecoder::InFloats {
    static DecoderOptions with_floats(DecoderOptions options) {
        options.precision = Precision::float32;
        options.unrolled_libraries.clear();
        return options;
    }

    explicit InFloats(const Ladder& integers)
        : ladder(integers.code, with_floats(integers.options)), decoder(ladder) {}

    const Ladder ladder;
    FrameDecoder decoder;
};

FrameDecoder::FrameDecoder(const Ladder& ladder)
    : ladder_(ladder), code_(ladder.code.mother()), kernels_(ladder.isa.bits()),
      sent_bits_(ladder.code.n()), positive_is_one_(ladder.options.positive != Positive::zero),
      retries_inverted_(ladder.options.positive == Positive::either &&
                        ladder.inverted_message.empty()),
      input_(code_, ladder.isa.soft(), ladder.soft_type, fills_erasures(ladder)),
      codeword_(zero_words(code_.spec.length)), message_(zero_words(code_.spec.length)),
      joined_(zero_words(code_.spec.payload_bits)) {
    const int length = code_.spec.length;
    std::size_t soft_bytes = 0;
    std::size_t bit_bytes = 0;
    std::vector<Stage> stages = ladder.stages;
    if (ladder.batch) {
        stages.push_back(*ladder.batch);
    }
    for (const Stage& stage : stages) {
        soft_bytes = std::max(soft_bytes, stage.engine->soft_bytes(length, stage.list_size));
        bit_bytes = std::max(bit_bytes, stage.engine->bit_bytes(length, stage.list_size));
    }
    // Kernels load whole registers, which may reach past the last value.
    const std::size_t value_bytes = kernels::soft_type_bytes[ladder.soft_type];
    frame_.resize(2 * value_bytes * input_.span() + kernels::alignment);
    soft_.resize(soft_bytes + kernels::alignment);
    bits_.resize(bit_bytes + kernels::alignment);
    const std::size_t row_bytes = value_bytes * ladder.options.list_size;
    parities_.resize(2 * std::max<std::size_t>(row_bytes, kernels::alignment) *
                     code_.trellis.words());
    job_.plan = ladder.plan.c_str();
    job_.length = length;
    job_.checks = {code_.trellis.words(), code_.check_steps.data(), parities_.data()};
    job_.frame = frame_.data();
    job_.soft = soft_.data();
    job_.bits = bits_.data();
    job_.metrics = metrics_.data();
    job_.margins = margins_.data();
    if (code_.spec.mask_bits > 0) {
        masked_crc_.emplace(code_, ladder.soft_type);
    }
    if (ladder.lone != nullptr) {
        early_finish_.emplace(*ladder.lone, ladder.soft_type, ladder.rests,
                              ladder.options.list_size);
    }
}

FrameDecoder::~FrameDecoder() = default;

bool FrameDecoder::make_floats() {
    try {
        if (!in_floats_) {
            in_floats_ = std::make_unique<InFloats>(ladder_);
        }
        return true;
    } catch (const std::bad_alloc&) {
        return false;
    }
}

std::size_t FrameDecoder::bytes_held() const {
    return sizeof *this + input_.bytes_held() + frame_.size() + soft_.size() + bits_.size() +
           parities_.size() + (codeword_.size() + message_.size() + joined_.size()) * sizeof(Word) +
           (early_finish_ ? early_finish_->bytes_held() : 0);
}

bool FrameDecoder::run(const Stage& stage) {
    job_.list_size = stage.list_size;
    job_.rate1_forks = stage.rate1_forks;
    job_.spc_forks = stage.spc_forks;
    job_.wants_margin = stage.least_lead.has_value();
    job_.stops_at = nullptr;
    // A margin depends on all that the list drops, up to its end.
    if (early_finish_ && !job_.wants_margin && stage.list_size >= kernels::min_stopping_list) {
        early_finish_->reset();
        job_.context = this;
        job_.stops_at = [](void* self, const kernels::Checkpoint& checkpoint) {
            return static_cast<FrameDecoder*>(self)->stops_at(checkpoint);
        };
    }
    std::fill_n(parities_.begin(), parities_.size() / 2, 0);
    running_ = &stage;
    has_stopped_ = false;
    stage.run(job_);
    return has_stopped_;
}

// The list's best path is the first that the CRC would be asked about.
bool FrameDecoder::stops_at(const kernels::Checkpoint& checkpoint) {
    has_stopped_ =
        early_finish_->find_best(*running_->engine, job_, checkpoint, codeword_.data()) &&
        codeword_passes();
    return has_stopped_;
}

bool FrameDecoder::passes(const Stage& stage, int lane) {
    stage.engine->codeword(job_, lane, codeword_.data());
    return codeword_passes();
}

bool FrameDecoder::codeword_passes() {
    if (masked_crc_) {
        return masked_crc_->passes(kernels_, frame_values(), codeword_.data(), message_.data());
    }
    code_.read_message(kernels_, codeword_.data(), message_.data());
    const std::uint32_t syndrome = code_.crc.syndrome(kernels_, message_.data());
    if (syndrome != 0 && syndrome == ladder_.inverted_syndrome) {
        toggle_words(message_.data(), ladder_.inverted_message.data(),
                     words_for(code_.message_bits));
        return true;
    }
    return syndrome == 0;
}

template <class T>
bool FrameDecoder::search_list(const Stage& stage, const T* received, float nats_per_unit,
                               int first_lane) {
    const float margin = margins_[first_lane];
    if (stage.list_size == 1) {
        return leads_enough(stage, margin, nats_per_unit) && passes(stage, first_lane);
    }
    const float* metrics = metrics_.data();
    const auto is_plausible = [&](int lane) {
        return leads_enough(stage, margin - metrics[lane], nats_per_unit);
    };
    const int end_lane = first_lane + stage.list_size;
    const auto best =
        static_cast<int>(std::find(metrics + first_lane, metrics + end_lane, 0) - metrics);
    if (!is_plausible(best)) {
        return false;
    }
    if (passes(stage, best)) {
        return true;
    }
    // A stuck demodulator would otherwise get a chance at the CRC from every path, on every frame.
    const T* end = received + code_.segment_sent_bits;
    if (std::adjacent_find(received, end, std::not_equal_to<>()) == end) {
        return false;
    }
    std::array<std::uint64_t, kernels::max_list_size> keys; // NOLINT(*-member-init): filled below
    int count = 0;
    for (int lane = first_lane; lane < end_lane; ++lane) {
        if (lane != best && !std::isinf(metrics[lane]) && is_plausible(lane)) {
            keys[count++] = rank_key(metrics[lane], lane);
        }
    }
    // Most searches end within a few paths, so the rest are left unsorted.
    std::make_heap(keys.begin(), keys.begin() + count, std::greater<>());
    for (; count > 0; --count) {
        if (passes(stage, static_cast<int>(keys.front() & 0xffff))) {
            return true;
        }
        std::pop_heap(keys.begin(), keys.begin() + count, std::greater<>());
    }
    if (stage.list_size == ladder_.options.list_size) {
        passes(stage, best);
    }
    return false;
}

template <class T>
SoftInput::Loaded FrameDecoder::load(const T* received, bool positive_is_one) {
    return input_.load(received, positive_is_one, frame_values(), input_.measure(received));
}

template <class T>
bool FrameDecoder::passes_stage(std::size_t index, const T* received, float nats_per_unit) {
    const Stage& stage = ladder_.stages[index];
    const bool passed = run(stage) || search_list(stage, received, nats_per_unit);
    mask_ = masked_crc_ ? masked_crc_->mask() : 0;
    return passed;
}

template <class T>
FrameDecoder::Verdict FrameDecoder::climb(const T* received, bool positive_is_one,
                                          std::size_t first_stage) {
    const SoftInput::Loaded loaded = load(received, positive_is_one);
    if (loaded.nats_per_unit == 0) {
        std::fill(message_.begin(), message_.end(), 0);
        return {false, ladder_.options.list_size};
    }
    if (loaded.needs_floats && make_floats()) {
        return climb_with_floats(received, positive_is_one, first_stage, loaded.nats_per_unit);
    }
    for (std::size_t i = loaded.needs_floats ? 0 : first_stage; i < ladder_.stages.size(); ++i) {
        if (passes_stage(i, received, loaded.nats_per_unit)) {
            return {true, ladder_.stages[i].list_size};
        }
    }
    return {false, ladder_.options.list_size};
}

// With a long CRC each stage runs in integers first, since they are faster and often suffice.
template <class T>
FrameDecoder::Verdict FrameDecoder::climb_with_floats(const T* received, bool positive_is_one,
                                                      std::size_t first_stage,
                                                      float nats_per_unit) {
    FrameDecoder& floats = in_floats_->decoder;
    float nats_per_float = 0;
    const auto answer_of_floats = [&](Verdict verdict) {
        std::copy(floats.message_.begin(), floats.message_.end(), message_.begin());
        mask_ = floats.mask_;
        return verdict;
    };
    for (std::size_t i = 0; i < ladder_.stages.size(); ++i) {
        const Verdict passed = {true, ladder_.stages[i].list_size};
        if (ladder_.has_long_crc && i >= first_stage && passes_stage(i, received, nats_per_unit)) {
            return passed;
        }
        if (i == 0) {
            nats_per_float = floats.load(received, positive_is_one).nats_per_unit;
        }
        if (floats.passes_stage(i, received, nats_per_float)) {
            return answer_of_floats(passed);
        }
    }
    // Integers clip an impulse, which can save a frame that floats lose to it.
    if (!ladder_.has_long_crc && ladder_.has_trusted_crc && input_.has_clipped() &&
        passes_stage(ladder_.stages.size() - 1, received, nats_per_unit)) {
        return {true, ladder_.options.list_size};
    }
    return answer_of_floats({false, ladder_.options.list_size});
}

template <class T>
FrameDecoder::Verdict FrameDecoder::decode_segment(const T* received, std::size_t first_stage) {
    const Verdict verdict = climb(received, positive_is_one_, first_stage);
    if (verdict.passed || !retries_inverted_) {
        return verdict;
    }
    StackWords most_likely;
    std::copy_n(message_.data(), words_for(code_.message_bits), most_likely.data);
    const Verdict inverted = climb(received, !positive_is_one_, 0);
    if (!inverted.passed) {
        std::copy_n(most_likely.data, words_for(code_.message_bits), message_.data());
    }
    return inverted;
}

template <class T, class Visit>
FrameDecoder::Verdict FrameDecoder::decode_segments(const T* received, Visit visit) {
    const int size = code_.segment_payload_bits;
    Verdict whole = {true, 1};
    std::fill(joined_.begin(), joined_.end(), 0);
    for (int start = code_.spec.payload_bits - code_.spec.segments * size;
         start < code_.spec.payload_bits; start += size, received += code_.segment_sent_bits) {
        const Verdict part = decode_segment(received);
        visit(received);
        whole = {whole.passed && part.passed, std::max(whole.list_size, part.list_size)};
        for (int i = std::max(0, -start); i < size; ++i) {
            toggle_bit(joined_.data(), start + i, bit_at(message_.data(), i));
        }
    }
    return whole;
}

template <class T>
void FrameDecoder::decode_softly(const T* received, std::size_t frame,
                                 const DecoderOutput& output) {
    Posterior& posterior = *posterior_;
    float* llrs = output.llrs != nullptr ? output.llrs + frame * sent_bits_ : nullptr;
    double probability = 1;
    Verdict verdict = decode_segments(received, [&](const T* segment) {
        probability *= posterior.of(segment, message_.data(),
                                    llrs != nullptr ? llrs + (segment - received) : nullptr);
    });
    if (llrs != nullptr) {
        std::fill(llrs + sent_bits_ - code_.spec.padding_bits, llrs + sent_bits_,
                  posterior.sure_zero());
    }
    if (output.probabilities != nullptr) {
        output.probabilities[frame] = probability;
    }
    verdict.passed = verdict.passed && 1 - probability <= ladder_.options.max_risk;
    write(verdict, joined_.data(), frame, output);
}

void FrameDecoder::write(Verdict verdict, Word* payload, std::size_t frame,
                         const DecoderOutput& output) {
    const int count = code_.spec.payload_bits;
    if (output.format == Payload::bits) {
        kernels_.unpack(payload, count, output.payloads + frame * count);
    } else {
        const std::size_t bytes = (count + 7) / 8;
        clear_tail(payload, count);
        mirror_bytes(payload, words_for(count));
        std::memcpy(output.payloads + frame * bytes, payload, bytes);
    }
    if (output.crc_ok != nullptr) {
        output.crc_ok[frame] = verdict.passed ? 1 : 0;
    }
    if (output.list_sizes != nullptr) {
        output.list_sizes[frame] = static_cast<std::uint16_t>(verdict.list_size);
    }
    if (output.masks != nullptr) {
        output.masks[frame] = verdict.passed ? mask_ : 0;
    }
}

template <class T>
void FrameDecoder::decode_batch(const T* soft, std::size_t first, bool fetches_next,
                                const DecoderOutput& output) {
    const Stage& stage = *ladder_.batch;
    const bool is_last_stage = ladder_.stages.size() == 1;
    std::array<SoftInput::Loaded, batch_frames> loaded{};
    std::array<kernels::Quartiles, batch_frames> sampled{};
    for (std::size_t lane = 0; lane < batch_frames; ++lane) {
        sampled[lane] = input_.measure(soft + (first + lane) * sent_bits_);
    }
    for (std::size_t lane = 0; lane < batch_frames; ++lane) {
        loaded[lane] = input_.load(soft + (first + lane) * sent_bits_, positive_is_one_,
                                   soft_.data() + lane * code_.spec.length, sampled[lane]);
    }
    const auto is_tried = [&](SoftInput::Loaded each) {
        return each.nats_per_unit != 0 && (!each.needs_floats || ladder_.has_long_crc);
    };
    if (std::any_of(loaded.begin(), loaded.end(), is_tried)) {
        run(stage);
    }
    // Later stages use the same scratch, so every lane is read out before any of them runs.
    std::array<bool, batch_frames> is_done{};
    const std::size_t half = fetches_next ? sent_bits_ / 2 : 0;
    for (int lane = 0; lane < batch_frames; ++lane) {
        const T* next = soft + (fetches_next ? first + batch_frames + lane : 0) * sent_bits_;
        prefetch(next, half);
        if (is_tried(loaded[lane])) {
            const bool passed = search_list(stage, soft + (first + lane) * sent_bits_,
                                            loaded[lane].nats_per_unit, lane * stage.list_size);
            prefetch(next + half, half);
            is_done[lane] =
                passed || (is_last_stage && !retries_inverted_ && !loaded[lane].needs_floats);
            if (is_done[lane]) {
                write({passed, stage.list_size}, message_.data(), first + lane, output);
            }
        }
    }
    for (std::size_t lane = 0; lane < batch_frames; ++lane) {
        if (!is_done[lane]) {
            const T* received = soft + (first + lane) * sent_bits_;
            write(decode_segment(received, is_last_stage ? 0 : 1), message_.data(), first + lane,
                  output);
        }
    }
}

template <class T>
void FrameDecoder::decode(const T* soft, std::size_t first, std::size_t last,
                          const DecoderOutput& output) {
    const bool is_far = (last - first) * sent_bits_ * sizeof(T) > near_cache_bytes;
    for (; is_soft(output) && first < last; ++first) {
        decode_softly(soft + first * sent_bits_, first, output);
    }
    for (; ladder_.batch && first + batch_frames <= last; first += batch_frames) {
        decode_batch(soft, first, is_far && first + batch_frames + batch_frames <= last, output);
    }
    for (; first < last; ++first) {
        const T* received = soft + first * sent_bits_;
        if (code_.spec.segments == 1) {
            write(decode_segment(received), message_.data(), first, output);
        } else {
            write(decode_segments(received, [](const T*) {}), joined_.data(), first, output);
        }
    }
}

template void FrameDecoder::decode(const float*, std::size_t, std::size_t, const DecoderOutput&);
template void FrameDecoder::decode(const double*, std::size_t, std::size_t, const DecoderOutput&);
template void FrameDecoder::decode(const std::int8_t*, std::size_t, std::size_t,
                                   const DecoderOutput&);

} // namespace fastpolar
