// SPDX-License-Identifier: GPL-3.0-or-later
// Walks a plan with a wide list. Sizes are known only at run time, since every step is a loop over
// columns that outweighs the walk.
#pragma once

#include "kernels/vector/shared.h"
#include "kernels/wide/leaves.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET::wide {

/// `FixedColumns` is zero, or the columns of the one list size that this copy of the code is for.
template <class Soft, int FixedColumns>
class Tree {
    using Math = Arithmetic<Soft>;
    using Lane = typename Math::Lane;
    using Register = typename Math::Register;
    using Rows = Columns<Register>;
    using Free = Scratch<Register, FixedColumns>;
    static constexpr int lanes_per_column = width / sizeof(Soft);
    /// Smaller nodes would not fill registers with their shared values.
    static constexpr int least_shared = 128;

    static constexpr int decision_rows(int size) { return origin_rows + groups(size); }

public:
    static void run(const Job& job) {
        Free soft = {static_cast<Register*>(job.soft), {job.list_size / lanes_per_column}};
        Free bits = {static_cast<Register*>(job.bits), soft.columns};
        Tree tree(job, soft);
        const Rows root = bits.take(decision_rows(job.length));
        tree.decode_shared(static_cast<Soft*>(job.frame) + most(job.length, 64), job.length, root,
                           bits);
        tree.leaves_.report();
        isa::leave();
    }

    static void read_codeword(const Job& job, int lane, std::uint64_t* words) {
        const Rows root = {static_cast<Register*>(job.bits), {decision_rows(job.length)}};
        const auto* from =
            reinterpret_cast<const std::uint8_t*>(root[lane / lanes_per_column] + origin_rows) +
            lane % lanes_per_column * sizeof(Soft);
        std::memset(words, 0, sizeof *words * word_block);
#pragma GCC unroll 8
        for (std::ptrdiff_t i = 0, count = job.length / 8; i < count; ++i) {
            reinterpret_cast<std::uint8_t*>(words)[i] = from[i * width];
        }
        isa::leave();
    }

    // Below the root, nodes take `length` rows in all. Only a short root has rows of its own.
    static std::size_t soft_bytes(int length, int list_size) {
        const int rows = length <= max_open_node ? 2 * length : length;
        return sizeof(Soft) * list_size * (rows + Leaves<Soft, FixedColumns>::scratch_rows);
    }

    // The root's decision, a left child's at each depth, a coset, and an open node's hard
    // decisions.
    static std::size_t bit_bytes(int length, int list_size) {
        int rows = 1 + groups(max_open_node);
        for (int size = 1; size <= length; size *= 2) {
            rows += decision_rows(size);
        }
        return sizeof(Soft) * list_size * rows;
    }

private:
    FASTPOLAR_INLINE Tree(const Job& job, Free& soft)
        : job_(job), plan_(job.plan), columns_(soft.columns), leaves_(job, soft), soft_(soft.free) {
    }

    FASTPOLAR_INLINE Rows values(std::ptrdiff_t size) const {
        return {soft_ + size * columns_, {size}};
    }

    /// Until the first fork all paths see the same values, which are kept once.
    void decode_shared(Soft* in, int size, Rows out, Free free) {
        const int half = size / 2;
        if (*plan_ == node::followed) {
            ++plan_;
            decode_shared(in, size, out, free);
            return leaves_.parities().follow(out, size);
        }
        if (size < least_shared || *plan_ != node::split) {
            for (int c = 0; c < columns_; ++c) {
                for (int i = 0; i < size; ++i) {
                    values(size)[c][i] = spread(in + i);
                }
            }
            return decode(size, out, free);
        }
        auto* child = reinterpret_cast<Register*>(in - half);
        if (*++plan_ == node::rate0) {
            ++plan_;
            pairwise<Math::sum>(reinterpret_cast<Register*>(in), half / lanes_per_column, child);
            decode_shared(in - half, half, out, free);
            return combine_with_frozen(half, out);
        }
        pairwise<Math::f>(reinterpret_cast<Register*>(in), half / lanes_per_column, child);
        const Rows left = free.take(decision_rows(half));
        decode_shared(in - half, half, left, free);
        if (stops_after(half, left, out)) {
            return;
        }
        write_both_results<Math>(reinterpret_cast<Register*>(in), half / lanes_per_column);
        const auto result = [&](std::ptrdiff_t i, Register bits) FASTPOLAR_INLINE_LAMBDA {
            return pick_result(spread(in + i - size), spread(in + i - half), bits);
        };
        for (int c = 0; c < columns_; ++c) {
            g<8>(result, half, left[c], values(half)[c]);
        }
        decode(half, out, free);
        combine(half, left, out);
    }

    /// Decodes `values(size)`. `free` is the scratch for the decisions below this node.
    void decode(int size, Rows out, Free free) {
        const Rows in = values(size);
        switch (*plan_++) {
        case node::split:
            return split(size / 2, out, free);
        case node::rate1:
            return leaves_.template open<false>(in, size, free.take(groups(size)), out);
        case node::spc:
            return leaves_.template open<true>(in, size, free.take(groups(size)), out);
        case node::repetition:
            return leaves_.repetition(in, size, out);
        case node::tracked:
            leaves_.template open<false>(in, 1, free.take(1), out);
            return leaves_.parities().follow(out, 1);
        case node::followed:
            decode(size, out, free);
            return leaves_.parities().follow(out, size);
        case node::coset:
            return coset(size, out, free);
        case node::check:
            return leaves_.check(in, out);
        default:
            return leaves_.rate0(in, size, out);
        }
    }

    FASTPOLAR_OUTLINE void coset(int size, Rows out, Free free) {
        const Rows codeword = free.take(1);
        leaves_.parities().enter_coset(values(size), size, codeword);
        decode(size, out, free);
        leaves_.parities().leave_coset(codeword, size, out);
    }

    // The right child writes into its parent's decision, which `combine` then completes.
    FASTPOLAR_INLINE void split(int half, Rows out, Free free) {
        in_all_columns<Math::f>(half);
        if (*plan_ == node::rate0) {
            ++plan_;
            leaves_.pay_for_zeros(values(half), half);
            in_all_columns<Math::sum>(half);
            decode(half, out, free);
            return combine_with_frozen(half, out);
        }
        const Rows left = free.take(decision_rows(half));
        decode(half, left, free);
        if (stops_after(half, left, out)) {
            return;
        }
        g_in_all_columns(half, left);
        decode(half, out, free);
        combine(half, left, out);
    }

    /// A node reaches the end of the frame if it writes into the root's decision.
    FASTPOLAR_INLINE bool stops_after(int half, Rows left, Rows out) {
        return out.first == job_.bits && half >= min_rest && job_.stops_at != nullptr &&
               ask_to_stop(half, left);
    }

    FASTPOLAR_OUTLINE bool ask_to_stop(int half, Rows left) {
        std::uint16_t origins[max_list_size];
        for (int c = 0; c < columns_; ++c) {
            write_lanes(left[c], origins + c * lanes_per_column);
        }
        leaves_.report();
        isa::leave();
        has_stopped_ = job_.stops_at(job_.context, {half, left.first, origins});
        return has_stopped_;
    }

    static FASTPOLAR_INLINE Register spread(const Soft* value) {
        Lane bits = 0;
        std::memcpy(&bits, value, sizeof bits);
        return splat(bits);
    }

    template <Register (*Apply)(Register, Register)>
    static FASTPOLAR_INLINE void pairwise(const Register* in, std::ptrdiff_t half, Register* out) {
#pragma GCC unroll 4
        for (std::ptrdiff_t i = 0; i < half; ++i) {
            out[i] = Apply(in[i], in[half + i]);
        }
    }

    template <Register (*Apply)(Register, Register)>
    FASTPOLAR_OUTLINE void in_all_columns(int half) {
        const Register* in = values(2 * half).first;
        Register* out = values(half).first;
        with_constant<8>(half, [&](auto rows) FASTPOLAR_INLINE_LAMBDA {
            const std::ptrdiff_t count = rows < 8 ? rows : half & -8;
            for (std::ptrdiff_t c = columns_ - 1; c >= 0; --c) {
                pairwise<Apply>(in + 2 * count * c, count, out + count * c);
            }
        });
    }

    /// One column. It runs backwards, since the top plane of hard decisions is the one at hand.
    template <int Planes, class Result>
    static FASTPOLAR_INLINE void g(Result result, std::ptrdiff_t half, const Register* left,
                                   Register* out) {
        for (std::ptrdiff_t first = Planes < 8 ? 0 : half - 8; first >= 0; first -= 8) {
            Register bits = left[origin_rows + first / 8];
#pragma GCC unroll 8
            for (std::ptrdiff_t i = first + Planes - 1; i >= first; --i) {
                out[i] = result(i, bits);
                bits += bits;
            }
        }
    }

    FASTPOLAR_OUTLINE void g_in_all_columns(int half, Rows left) {
        const Rows in = values(2 * half);
        const Rows out = values(half);
        with_constant<16>(half, [&](auto rows) FASTPOLAR_INLINE_LAMBDA {
            for (int c = 0, columns = columns_; c < columns; ++c) {
                const auto column = [&](const auto& parent) FASTPOLAR_INLINE_LAMBDA {
                    const std::ptrdiff_t count = rows < 16 ? rows : half;
                    const auto result = [&](std::ptrdiff_t i,
                                            Register bits) FASTPOLAR_INLINE_LAMBDA {
                        return Math::sum(parent[count + i], Math::negate_where(parent[i], bits));
                    };
                    g<least(rows, 8)>(result, count, left[c], out[c]);
                };
                if constexpr (rows < 16) {
                    through(left[c], in, columns, column);
                } else {
                    through_exactly(ExactMover(left[c], in), column);
                }
            }
        });
    }

    /// Joins the hard decisions of one column, whose right half is at the front of `bits`.
    template <class Read>
    static FASTPOLAR_INLINE void join(Read left, int half, Register* bits) {
        if (half < 8) {
            *bits |= as<Register>(as<Reg<std::uint16_t>>(left(0) ^ *bits) >> half);
            return;
        }
        for (std::ptrdiff_t i = 0; i < half / 8; ++i) {
            const Register right = bits[i];
            bits[half / 8 + i] = right;
            bits[i] = left(i) ^ right;
        }
    }

    FASTPOLAR_OUTLINE void combine(int half, Rows left, Rows out) {
        if (has_stopped_) {
            return;
        }
        for (int c = 0, columns = columns_; c < columns; ++c) {
            Register* decision = out[c];
            through(decision, left, columns_, [&](const auto& moved) FASTPOLAR_INLINE_LAMBDA {
                decision[block_row] = moved[block_row];
                decision[offset_row] = moved[offset_row];
                join([&](std::ptrdiff_t i)
                         FASTPOLAR_INLINE_LAMBDA { return moved[origin_rows + i]; },
                     half, decision + origin_rows);
            });
        }
    }

    FASTPOLAR_OUTLINE void combine_with_frozen(int half, Rows out) {
        for (int c = 0; c < columns_; ++c) {
            join([](std::ptrdiff_t) { return Register{}; }, half, out[c] + origin_rows);
        }
    }

    const Job& job_;
    bool has_stopped_ = false;
    const char* plan_;
    const Count<FixedColumns> columns_;
    Leaves<Soft, FixedColumns> leaves_;
    Register* const soft_;
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET::wide
