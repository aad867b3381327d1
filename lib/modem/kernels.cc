// SPDX-License-Identifier: GPL-3.0-or-later
// Nothing here may instantiate a library template: the linker could pick this target's copy for
// every caller.
#include "modem/kernels.h"

#include "modem/psk/preamble.h"

#include <cstring>

namespace fastpolar::modem::FASTPOLAR_TARGET {
namespace {

constexpr int register_floats = FASTPOLAR_WIDTH / sizeof(float);

template <int Floats>
struct VectorOf {
    using Type [[gnu::vector_size(Floats * sizeof(float))]] = float;
};

template <int Floats>
typename VectorOf<Floats>::Type load(const float* from) {
    typename VectorOf<Floats>::Type x;
    std::memcpy(&x, from, sizeof x);
    return x;
}

template <class Vector>
void store(float* to, Vector x) {
    std::memcpy(to, &x, sizeof x);
}

/// Takes `Count` vectors of floats at a time from `first` on, and returns where it stopped.
template <int Floats, int Count>
int sum_from(int first, int end, float* out, const float* in, const Term* terms, int term_count) {
    for (; first + Count * Floats <= end; first += Count * Floats) {
        typename VectorOf<Floats>::Type sums[Count] = {};
        for (const Term* term = terms; term != terms + term_count; ++term) {
            const float* row = in + first + 2 * term->offset;
#pragma GCC unroll 8
            for (int i = 0; i < Count; ++i) {
                sums[i] += load<Floats>(row + i * Floats) * term->weight;
            }
        }
#pragma GCC unroll 8
        for (int i = 0; i < Count; ++i) {
            store(out + first + i * Floats, sums[i]);
        }
    }
    return first;
}

void weighted_sum(float* out, const float* in, const Term* terms, int term_count, int count) {
    int done = sum_from<register_floats, 8>(0, 2 * count, out, in, terms, term_count);
    done = sum_from<register_floats, 1>(done, 2 * count, out, in, terms, term_count);
    sum_from<2, 1>(done, 2 * count, out, in, terms, term_count);
}

// Once the loops are unrolled the preamble is constant, and its levels turn into signs.
void screen_scores(float* out, const PairRows& pairs, const float* scales, int count) {
    using Vector = VectorOf<register_floats>::Type;
    const PairRows rows = pairs;
    for (int point = 0; point < count; point += register_floats) {
        Vector turns[2] = {};
        Vector before[2] = {};
#pragma GCC unroll 16
        for (int first = 0; first < preamble_symbols; first += 8) {
            Vector byte[2] = {};
#pragma GCC unroll 8
            for (int term = 0; term < 8; ++term) {
                const int part = term % 2;
                const int symbol = first + term - part;
                const bool agree = preamble_level(symbol) == preamble_level(symbol + 1);
                const float* from = rows.row[agree ? 1 : 0][part] + point + 2 * symbol;
                const Vector pair = load<register_floats>(from) * preamble_level(symbol);
                byte[part] = symbol == first ? pair : byte[part] + pair;
            }
            turns[0] += byte[0] * before[0] + byte[1] * before[1];
            turns[1] += byte[1] * before[0] - byte[0] * before[1];
            before[0] = byte[0];
            before[1] = byte[1];
        }
        // Scaling first keeps the square in range at any gain.
        turns[0] *= scales[point / screen_group];
        turns[1] *= scales[point / screen_group];
        store(out + point, turns[0] * turns[0] + turns[1] * turns[1]);
    }
}

} // namespace

const Kernels& modem_kernels() {
    static constexpr Kernels table = {weighted_sum, screen_scores};
    return table;
}

} // namespace fastpolar::modem::FASTPOLAR_TARGET
