// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/ladder.h"

#include "core/masked_crc.h"
#include "core/require.h"
#include "core/soft_input.h"
#include "core/unrolled_library.h"

#include <algorithm>
#include <cmath>

namespace fastpolar {
namespace {

/// More is surely a mistake, and each thread holds a workspace.
constexpr int max_threads = 256;
/// A CRC of this many bits passes too few wrong frames to measure.
constexpr int trusted_crc_width = 16;
/// A list of wrong paths then passes less than once in a million times.
constexpr int long_crc_bits = 20;

DecoderOptions validated(DecoderOptions options, const CodeSpec& spec) {
    require(is_power_of_two(options.list_size) && options.list_size <= kernels::max_list_size,
            "list_size is ", options.list_size, "; it must be a power of two from 1 to ",
            kernels::max_list_size);
    int previous = 0;
    for (const int size : options.stages.value_or(std::vector<int>{})) {
        require(is_power_of_two(size) && size > previous && size <= options.list_size,
                "the adaptive stage ", size,
                " is out of place; stages are rising powers of two up to list_size, ",
                options.list_size);
        previous = size;
    }
    require(options.threads >= 1 && options.threads <= max_threads, "threads is ", options.threads,
            "; it must be from 1 to ", max_threads);
    require(options.positive != Positive::either || spec.crc.width > 0,
            "positive is 'auto', which needs a CRC to tell the two signs apart; use 0 or 1");
    require(
        options.positive != Positive::either || spec.mask_bits == 0,
        "positive is 'auto', but an inverted frame can pass for one with another RNTI; use 0 or 1");
    require(options.max_risk > 0 && options.max_risk <= 1, "max_risk is ", options.max_risk,
            "; it must be above 0 and at most 1");
    return options;
}

// A stage pays if the time that it saves on the frames that it decodes exceeds its own. Up to 8
// paths a frame's time is mostly waiting, and grows slowly, so there is no stage between 1 and 8.
// From there it doubles with the list, and a stage pays at a quarter of the next one's size.
std::vector<int> default_stages(int list_size) {
    if (list_size >= 64) {
        return {1, 8, 32};
    }
    if (list_size >= 32) {
        return {1, 8};
    }
    return {1};
}

std::vector<int> list_sizes(const DecoderOptions& options, const CodeSpec& spec) {
    std::vector<int> sizes;
    if (spec.crc.width > 0) {
        sizes = options.stages.value_or(default_stages(options.list_size));
    }
    if (sizes.empty() || sizes.back() != options.list_size) {
        sizes.push_back(options.list_size);
    }
    return sizes;
}

// A path that leads every dropped one by d nats is about e^d times as likely as the best of them.
// Each CRC bit that is missing doubles the wrong frames that pass, which takes ln 2 more nats to
// make up for, and a larger list offers more wrong paths to the CRC. The figures are tuned so that
// the ladder makes the full list's errors. For (128, 64) with CRC-6 and L = 32 at 2.8 dB, the full
// list loses 250 frames of 163840; the ladder loses 251 with this lead, and 467 with none.
float least_lead(int crc_width, int list_size) {
    constexpr float nats_a_crc_bit = 0.6F;
    constexpr float nats_a_doubling = 0.5F;
    constexpr float allowance = 2; // So that Fast-SSC needs no lead with a CRC of 13 bits or more.
    return nats_a_crc_bit * static_cast<float>(trusted_crc_width - crc_width) - allowance +
           nats_a_doubling * std::log2(static_cast<float>(list_size));
}

} // namespace

Ladder::Ladder(Code code_to_decode, DecoderOptions decoder_options)
    : code(std::move(code_to_decode)), options(validated(std::move(decoder_options), code.spec())),
      soft_type(soft_type_for(code.mother(), options.precision)),
      has_long_crc(checking_bits(code.spec()) - std::log2(options.list_size) >= long_crc_bits),
      has_trusted_crc(checking_bits(code.spec()) >= trusted_crc_width), isa(find_isa(options.isa)),
      plan(code.mother().plan(options.nodes)), rests(rests_of(plan, code.mother().roles)) {
    for (const std::string& path : options.unrolled_libraries) {
        libraries_.push_back(load_unrolled_library(path));
    }
    for (const int size : list_sizes(options, code.spec())) {
        stages.push_back(stage_for(size, false));
    }
    const int first = stages.front().list_size;
    if (first < 1 << kernels::batch_list_sizes && soft_type == kernels::int8 &&
        isa.backends.back()->batch->run != nullptr && code.spec().segments == 1 &&
        code.spec().mask_bits == 0 && code.spec().length >= kernels::min_batch_length) {
        batch = stage_for(first, true);
    }
    for (const kernels::Backend* backend : isa.backends) {
        if (lone == nullptr && backend->lone[soft_type].engine.run != nullptr && !rests.empty() &&
            options.list_size >= kernels::min_stopping_list) {
            lone = backend->lone + soft_type;
        }
    }
    if (options.positive == Positive::either) {
        prepare_for_inverted_frames();
    }
}

UnrollingNeeds unrolling_needs(const Code& code, const DecoderOptions& options) {
    const Ladder ladder(code, options);
    UnrollingNeeds needs = {ladder.plan, code.spec().length, {}, ladder.precision()};
    if (ladder.isa.name == "generic") {
        return needs;
    }
    if (ladder.batch && ladder.batch->awaits_unrolling()) {
        needs.stages.emplace_back(0, ladder.batch->backend->target);
    }
    for (const Stage& stage : ladder.stages) {
        if (stage.awaits_unrolling()) {
            needs.stages.emplace_back(stage.list_size, stage.backend->target);
        }
    }
    return needs;
}

bool Ladder::is_unrolled() const {
    return stages.front().is_unrolled() &&
           std::none_of(stages.begin(), stages.end(),
                        [](const Stage& stage) { return stage.awaits_unrolling(); });
}

Precision Ladder::precision() const {
    return soft_type == kernels::int16 ? Precision::int16 : options.precision;
}

Stage Ladder::stage_for(int list_size, bool is_batch) const {
    Stage stage;
    stage.list_size = list_size;
    const bool is_wide = list_size * kernels::soft_type_bytes[soft_type] >= kernels::wide_row_bytes;
    stage.can_unroll = !is_wide && (!is_batch || list_size == 1);
    for (const kernels::Backend* backend : isa.backends) {
        stage.backend = backend;
        stage.engine = is_batch  ? backend->batch + __builtin_ctz(list_size)
                       : is_wide ? backend->wide + soft_type
                                 : backend->narrow[soft_type] + __builtin_ctz(list_size);
        if (stage.engine->run != nullptr) {
            break;
        }
    }
    if (options.unrolled && stage.can_unroll) {
        stage.run = find_unrolled(*stage.backend, is_batch ? 0 : list_size);
    }
    if (stage.run == nullptr) {
        stage.run = stage.engine->run;
    }
    // The paper's four and eight candidates are two and three forks. L - 1 of them are exact: a
    // path that flips a later bit has L better siblings (Hashemi, Condo and Gross).
    const bool is_capped = options.nodes == Nodes::spc4 || options.nodes == Nodes::spc4_plus;
    stage.rate1_forks = std::min(list_size - 1, is_capped ? 2 : list_size);
    stage.spc_forks = std::min(list_size - 1, is_capped ? 3 : list_size);
    if (!has_trusted_crc && !options.stages && list_size < options.list_size) {
        stage.least_lead = least_lead(static_cast<int>(checking_bits(code.spec())), list_size);
    }
    return stage;
}

kernels::Walk Ladder::find_unrolled(const kernels::Backend& backend, int list_size) const {
    std::vector<const kernels::UnrolledSet*> sets;
    for (const auto& library : libraries_) {
        sets.push_back(library.get());
    }
    sets.push_back(backend.built_in);
    for (const kernels::UnrolledSet* set : sets) {
        for (int i = 0; i < set->count; ++i) {
            const kernels::Unrolled& decoder = set->decoders[i];
            if (decoder.length == code.spec().length && decoder.list_size == list_size &&
                decoder.soft_type == soft_type && decoder.plan == plan &&
                std::strcmp(decoder.target, backend.target) == 0) {
                return decoder.run;
            }
        }
    }
    return nullptr;
}

// The all-ones word is the last row of the polar matrix: a codeword if that bit of u is free.
void Ladder::prepare_for_inverted_frames() {
    const MotherCode& mother = code.mother();
    if (mother.roles.back() != kernels::node::rate1) {
        return;
    }
    const kernels::BitKernels& kernels = isa.bits();
    Words ones = zero_words(mother.spec.length);
    for (int i = 0; i < mother.spec.length; ++i) {
        toggle_bit(ones.data(), i);
    }
    inverted_message = zero_words(mother.spec.length);
    inverted_syndrome = mother.crc.syndrome(kernels, inverted_message.data());
    mother.read_message(kernels, ones.data(), inverted_message.data());
    inverted_syndrome ^= mother.crc.syndrome(kernels, inverted_message.data());
}

} // namespace fastpolar
