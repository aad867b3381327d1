#include "core/ladder.h"

#include "core/require.h"
#include "core/unrolled_library.h"

#include <algorithm>
#include <cmath>

namespace fastpolar {
namespace {

constexpr int max_threads = 256;
/// A CRC of this many bits passes too few wrong frames to measure.
constexpr int trusted_crc_width = 16;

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
    return options;
}

// Small lists cost much the same, so few stages pay.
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

std::optional<float> least_lead(int crc_width, int list_size) {
    if (crc_width >= trusted_crc_width) {
        return std::nullopt;
    }
    return 0.6F * static_cast<float>(trusted_crc_width - crc_width) - 2 +
           0.5F * std::log2(static_cast<float>(list_size));
}

} // namespace

Ladder::Ladder(Code code_to_decode, DecoderOptions decoder_options)
    : code(std::move(code_to_decode)), options(validated(std::move(decoder_options), code.spec())),
      isa(find_isa(options.isa)), plan(plan_tree(code, options.nodes)) {
    for (const std::string& path : options.unrolled_libraries) {
        libraries_.push_back(load_unrolled_library(path));
    }
    for (const int size : list_sizes(options, code.spec())) {
        rungs.push_back(rung_for(size, false));
    }
    if (rungs.front().list_size == 1 && options.precision == Precision::int8 &&
        isa.backends.back()->batch->run != nullptr && code.spec().segments == 1 &&
        code.spec().length >= kernels::min_batch_length) {
        batch = rung_for(1, true);
    }
    if (options.positive == Positive::either) {
        prepare_for_turned_frames();
    }
}

UnrollingNeeds unrolling_needs(const Code& code, const DecoderOptions& options) {
    const Ladder ladder(code, options);
    UnrollingNeeds needs = {ladder.plan, code.spec().length, {}};
    if (ladder.isa.name == "generic") {
        return needs;
    }
    if (ladder.batch && !ladder.batch->is_unrolled()) {
        needs.stages.emplace_back(0, ladder.batch->backend->target);
    }
    for (const Rung& rung : ladder.rungs) {
        if (!rung.is_unrolled()) {
            needs.stages.emplace_back(rung.list_size, rung.backend->target);
        }
    }
    return needs;
}

bool Ladder::is_unrolled() const {
    return std::all_of(rungs.begin(), rungs.end(),
                       [](const Rung& rung) { return rung.is_unrolled(); });
}

Rung Ladder::rung_for(int list_size, bool is_batch) const {
    Rung rung;
    rung.list_size = list_size;
    for (const kernels::Backend* backend : isa.backends) {
        const kernels::Stage* stages =
            options.precision == Precision::int8 ? backend->int8 : backend->float32;
        rung.backend = backend;
        rung.stage = is_batch ? backend->batch : stages + __builtin_ctz(list_size);
        if (rung.stage->run != nullptr) {
            break;
        }
    }
    rung.run = options.unrolled ? find_unrolled(*rung.backend, is_batch ? 0 : list_size) : nullptr;
    if (rung.run == nullptr) {
        rung.run = rung.stage->run;
    }
    // The paper's four and eight candidates are two and three forks. L - 1 of them are exact: a
    // path that flips a later bit has L better siblings.
    const bool is_capped = options.nodes == Nodes::spc4 || options.nodes == Nodes::spc4_plus;
    rung.rate1_forks = std::min(list_size - 1, is_capped ? 2 : list_size);
    rung.spc_forks = std::min(list_size - 1, is_capped ? 3 : list_size);
    if (!options.stages && list_size < options.list_size) {
        rung.least_lead = least_lead(code.spec().crc.width, list_size);
    }
    return rung;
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
                decoder.is_float == (options.precision == Precision::float32) &&
                decoder.plan == plan && std::strcmp(decoder.target, backend.target) == 0) {
                return decoder.run;
            }
        }
    }
    return nullptr;
}

// The all-ones word is the last row of the polar matrix: a codeword if that bit of u is free.
void Ladder::prepare_for_turned_frames() {
    const MotherCode& mother = code.mother();
    if (mother.roles.back() != kernels::node::rate1) {
        return;
    }
    const kernels::BitKernels& kernels = isa.bits();
    Words ones = zero_words(mother.spec.length);
    for (int i = 0; i < mother.spec.length; ++i) {
        toggle_bit(ones.data(), i);
    }
    turned_message = zero_words(mother.spec.length);
    turned_syndrome = mother.crc.syndrome(kernels, turned_message.data());
    mother.read_message(kernels, ones.data(), turned_message.data());
    turned_syndrome ^= mother.crc.syndrome(kernels, turned_message.data());
}

} // namespace fastpolar
