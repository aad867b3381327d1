// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/self_check.h"

#include "kernels/generic/tables.h"
#include "kernels/soft_kernels.h"

#include <random>
#include <vector>

namespace fastpolar::kernels {
namespace {

constexpr int length = 256;
/// It has every kind of leaf, small and large, and a frozen left child.
constexpr const char* plan = "SS0SSR1PSSSSSRP1P1P";

struct alignas(alignment) Line {
    std::uint64_t words[word_block];
};

/// Each lane's metric, and then its codeword.
std::vector<std::uint64_t> list_of(const Backend& backend, const Engine& engine, int list_size) {
    const auto lines = [](std::size_t bytes) {
        return std::vector<Line>(bytes / sizeof(Line) + 2);
    };
    std::minstd_rand random; // NOLINT(cert-msc*): the same frame every time
    std::vector<float> received(length);
    for (float& x : received) {
        x = static_cast<float>(random() % 1000) - 250;
    }
    auto frame = lines(std::size_t{2} * length);
    auto soft = lines(engine.soft_bytes(length, list_size));
    auto bits = lines(engine.bit_bytes(length, list_size));
    Weakness weakness = {};
    backend.soft->to_int8(received.data(), length, 0.02F, &frame[length / sizeof(Line)], weakness);
    std::vector<float> metrics(list_size);
    Job job = {};
    job.plan = plan;
    job.length = length;
    job.list_size = list_size;
    job.rate1_forks = job.spc_forks = list_size - 1;
    job.frame = frame.data();
    job.soft = soft.data();
    job.bits = bits.data();
    job.metrics = metrics.data();
    engine.run(job);
    std::vector<std::uint64_t> list;
    for (int lane = 0; lane < list_size; ++lane) {
        Line codeword = {};
        engine.codeword(job, lane, codeword.words);
        backend.bits->transform(codeword.words, length, nullptr);
        list.push_back(static_cast<std::uint64_t>(metrics[lane]));
        list.insert(list.end(), codeword.words, codeword.words + length / 64);
    }
    return list;
}

} // namespace

bool agrees_with_generic(const Backend& backend) {
    for (int exponent = 1; exponent <= narrow_list_sizes; ++exponent) {
        const auto engine_of = [&](const Backend& owner) {
            return exponent < narrow_list_sizes ? owner.narrow[int8][exponent] : owner.wide[int8];
        };
        const Backend& plain = generic::backend();
        if (engine_of(backend).run != nullptr &&
            list_of(backend, engine_of(backend), 1 << exponent) !=
                list_of(plain, engine_of(plain), 1 << exponent)) {
            return false;
        }
    }
    return true;
}

} // namespace fastpolar::kernels
