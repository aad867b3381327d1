// SPDX-License-Identifier: GPL-3.0-or-later
// The engines of one instruction set for wide lists.
#include "kernels/vector/tables.h"
#include "kernels/wide/tree.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {
namespace {

// AVX-512 leaves the longer types to AVX2, and VBMI everything to AVX-512, to save build time.
template <class Soft>
constexpr bool has_engine = width < 64 || (sizeof(Soft) == 1 && isa::table_bytes == block);

// The shortest int8 rows get a copy of their own, in which the loops over columns are known.
template <class Soft>
void run(const Job& job) {
    if constexpr (sizeof(Soft) == 1) {
        if (job.list_size == wide_row_bytes) {
            return wide::Tree<Soft, wide_row_bytes / width>::run(job);
        }
    }
    wide::Tree<Soft, 0>::run(job);
}

template <class Soft>
constexpr Engine wide_engine() {
    using Tree = wide::Tree<Soft, 0>;
    if constexpr (has_engine<Soft>) {
        return {run<Soft>, Tree::read_codeword, Tree::soft_bytes, Tree::bit_bytes};
    } else {
        return {};
    }
}

} // namespace

const Engine wide_engines[] = {wide_engine<std::int8_t>(), wide_engine<float>(),
                               wide_engine<std::int16_t>()};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
