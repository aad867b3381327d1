// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/generic/tables.h"

#include <algorithm>

namespace fastpolar::kernels::generic {
namespace {

void read_codeword(const Job& job, int lane, std::uint64_t* words) {
    const auto* bits = static_cast<const std::uint8_t*>(job.bits) + lane;
    std::fill_n(words, std::max(job.length / 64, word_block), 0);
    for (std::ptrdiff_t i = 0; i < job.length; ++i) {
        words[i / 64] |= std::uint64_t{bits[i * job.list_size]} << (i % 64);
    }
}

template <class Soft>
constexpr Engine engine(Walk run) {
    const auto soft_bytes = [](int length, int lanes) { return sizeof(Soft) * 2 * length * lanes; };
    const auto bit_bytes = [](int length, int lanes) { return std::size_t{1} * length * lanes; };
    return {run, read_codeword, soft_bytes, bit_bytes};
}

template <class Soft>
const Engine* narrow_engines() {
    constexpr Engine list = engine<Soft>(run_list<Soft>);
    static constexpr Engine all[narrow_list_sizes] = {
        engine<Soft>(run_fast_ssc<Soft>), list, list, list, list, list};
    return all;
}

} // namespace

const Backend& backend() {
    static const Engine wide[] = {narrow_engines<std::int8_t>()[1], narrow_engines<float>()[1],
                                  narrow_engines<std::int16_t>()[1]};
    static constexpr Engine no_batch[batch_list_sizes] = {};
    // Its lists always run to the end, and so show that the others lose nothing by stopping early.
    static constexpr LoneEngine no_lone_path[soft_type_count] = {};
    static constexpr UnrolledSet none = {};
    static const Backend all = {
        "generic",
        &bit_kernels,
        &soft_kernels,
        {narrow_engines<std::int8_t>(), narrow_engines<float>(), narrow_engines<std::int16_t>()},
        wide,
        no_batch,
        no_lone_path,
        &none};
    return all;
}

} // namespace fastpolar::kernels::generic
