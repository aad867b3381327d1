// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/repeats.h"

#include "modem/array_math.h"

#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr std::size_t most_copies = 64;
/// Copies of the longest bursts take this many soft values at most.
constexpr std::size_t most_kept = 16 * Repeats::longest;
/// Of the copies that are most alike, each is added alone, and then all together.
constexpr std::size_t most_added = 3;
/// In standard deviations of the correlation between unrelated bursts.
constexpr float least_likeness = 3;
/// It is 0.1 at the least SNR at which a header decodes. Codewords with a CRC differ in a quarter
/// of their bits or more, which makes 0.3.
constexpr float most_contradiction = 0.2F;

float dot(const float* a, const float* b, std::size_t count) {
    return correlation(reinterpret_cast<const Sample*>(a), reinterpret_cast<const Sample*>(b),
                       static_cast<int>(count / 2))
        .real();
}

} // namespace

bool agrees(const float* llrs, const float* certain, std::size_t count) {
    float all = 0;
    float against = 0;
    for (std::size_t i = 0; i < count; ++i) {
        all += std::abs(llrs[i]);
        against += llrs[i] * certain[i] < 0 ? std::abs(llrs[i]) : 0;
    }
    return against < most_contradiction * all;
}

void Repeats::keep(const Header& header, Llrs llrs) {
    copies_.push_back({header.pack(), std::move(llrs)});
    std::size_t kept = 0;
    for (const Copy& copy : copies_) {
        kept += copy.llrs.size();
    }
    while (copies_.size() > most_copies || kept > most_kept) {
        kept -= copies_.front().llrs.size();
        copies_.pop_front();
    }
}

std::vector<Llrs> Repeats::sums_for(const Header& header, std::size_t first,
                                    const Llrs& llrs) const {
    const std::size_t count = llrs.size();
    const float own = dot(llrs.data(), llrs.data(), count) / static_cast<float>(count);
    std::vector<std::pair<float, const float*>> alike;
    for (const Copy& copy : copies_) {
        if (copy.header == header.pack() && first + count <= copy.llrs.size()) {
            const float* other = &copy.llrs[first];
            const float likeness =
                dot(llrs.data(), other, count) / std::sqrt(own * dot(other, other, count));
            if (likeness > least_likeness) {
                alike.emplace_back(likeness, other);
            }
        }
    }
    std::sort(alike.begin(), alike.end(), std::greater<>());
    alike.resize(std::min(alike.size(), most_added));

    std::vector<Llrs> sums;
    Llrs all = llrs;
    for (const auto& [likeness, other] : alike) {
        add(sums.emplace_back(count).data(), llrs.data(), other, static_cast<int>(count));
        add(all.data(), all.data(), other, static_cast<int>(count));
    }
    if (sums.size() > 1) {
        sums.push_back(std::move(all));
    }
    return sums;
}

void Repeats::forget(const Header& header, const Llrs& certain) {
    const auto is_its_copy = [&](const Copy& copy) {
        return copy.header == header.pack() &&
               agrees(copy.llrs.data(), certain.data(), std::min(copy.llrs.size(), certain.size()));
    };
    copies_.erase(std::remove_if(copies_.begin(), copies_.end(), is_its_copy), copies_.end());
}

} // namespace fastpolar::modem
