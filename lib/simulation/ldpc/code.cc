// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/ldpc/code.h"

#include <algorithm>
#include <stdexcept>

namespace fastpolar::ldpc {
namespace {

/// One position of 64 frames, a bit each, so that one XOR serves them all.
using Slice = std::uint64_t;
constexpr std::size_t slice_frames = 64;

Rows validated(Rows rows, int n) {
    const bool rows_fit = !rows.ends.empty() && rows.ends.front() > 0 &&
                          rows.ends.back() == static_cast<int>(rows.positions.size()) &&
                          std::adjacent_find(rows.ends.begin(), rows.ends.end(),
                                             std::greater_equal<>()) == rows.ends.end();
    if (!rows_fit || !std::all_of(rows.positions.begin(), rows.positions.end(),
                                  [n](int position) { return position >= 0 && position < n; })) {
        throw std::invalid_argument("an LDPC code has an empty row or a position out of range");
    }
    return rows;
}

/// Byte j of the result is bit j of `byte`, counted from the top.
std::uint64_t spread(std::uint64_t byte) {
    return ((byte * 0x8040201008040201) >> 7) & 0x0101010101010101;
}

void slice_payloads(const std::uint8_t* payloads, std::size_t frames,
                    const std::vector<int>& positions, Slice* slices) {
    const std::size_t bytes = (positions.size() + 7) / 8;
    for (std::size_t first = 0; first < frames; first += 8) {
        for (std::size_t byte = 0; byte < bytes; ++byte) {
            std::uint64_t square = 0;
            for (std::size_t frame = first; frame < std::min(first + 8, frames); ++frame) {
                square |= spread(payloads[frame * bytes + byte]) << (frame - first);
            }
            for (std::size_t i = 8 * byte; i < std::min(8 * byte + 8, positions.size()); ++i) {
                slices[positions[i]] |= (square & 0xff) << first;
                square >>= 8;
            }
        }
    }
}

void solve(const Rows& equations, Slice* slices) {
    const int* position = equations.positions.data();
    for (const int end : equations.ends) {
        Slice parity = 0;
#pragma GCC unroll 4
        for (const int* last = &equations.positions[end - 1]; position != last; ++position) {
            parity ^= slices[*position];
        }
        slices[*position++] = parity;
    }
}

void unslice(const std::vector<Slice>& slices, std::size_t frames, std::uint8_t* words) {
    std::vector<std::uint8_t> eight_frames(slices.size());
    for (std::size_t frame = 0; frame < frames; ++frame) {
        if (frame % 8 == 0) {
            std::transform(slices.begin(), slices.end(), eight_frames.begin(),
                           [frame](Slice slice) { return slice >> frame; });
        }
        const auto bit = static_cast<std::uint8_t>(1 << (frame % 8));
        words = std::transform(eight_frames.begin(), eight_frames.end(), words,
                               [bit](std::uint8_t byte) { return (byte & bit) == bit; });
    }
}

} // namespace

Code::Code(int n, Rows checks, Rows equations)
    : n_(n), checks_(validated(std::move(checks), n)),
      equations_(validated(std::move(equations), n)) {
    std::vector<bool> is_parity(n);
    for (const int end : equations_.ends) {
        is_parity[equations_.positions[end - 1]] = true;
    }
    for (int position = 0; position < n; ++position) {
        if (!is_parity[position]) {
            payload_positions_.push_back(position);
        }
    }
    if (payload_positions_.empty()) {
        throw std::invalid_argument("an LDPC code has no room for a payload");
    }
}

void Code::encode(const std::uint8_t* payloads, std::size_t frames, std::uint8_t* words) const {
    std::vector<Slice> slices;
    for (std::size_t first = 0; first < frames; first += slice_frames) {
        const std::size_t count = std::min(slice_frames, frames - first);
        slices.assign(n_, 0);
        slice_payloads(payloads + first * ((k() + 7) / 8), count, payload_positions_,
                       slices.data());
        solve(equations_, slices.data());
        unslice(slices, count, words + first * n_);
    }
}

} // namespace fastpolar::ldpc
