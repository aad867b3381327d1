// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/generic/tables.h"

#include <algorithm>
#include <array>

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
std::array<Engine, list_size_count> engines() {
    const auto soft_bytes = [](int length, int lanes) { return sizeof(Soft) * 2 * length * lanes; };
    const auto bit_bytes = [](int length, int lanes) { return std::size_t{1} * length * lanes; };
    std::array<Engine, list_size_count> all{};
    all.fill({run_list<Soft>, read_codeword, soft_bytes, bit_bytes});
    all[0].run = run_fast_ssc<Soft>;
    return all;
}

} // namespace

const Backend& backend() {
    static const auto int8 = engines<std::int8_t>();
    static const auto float32 = engines<float>();
    static constexpr Engine no_batch = {};
    static constexpr UnrolledSet none = {};
    static const Backend all = {"generic",      &bit_kernels, &soft_kernels, int8.data(),
                                float32.data(), &no_batch,    &none};
    return all;
}

} // namespace fastpolar::kernels::generic
