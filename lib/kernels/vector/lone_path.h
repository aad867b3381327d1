// SPDX-License-Identifier: GPL-3.0-or-later
// Follows the best path of a list to the end of the frame, alone. It decides as Fast-SSC does, and
// keeps count of how far it must still lead every other path that the list could hold.
#pragma once

#include "kernels/vector/fast_ssc.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

/// The lead is Fast-SSC's margin, which each decision lowers to the cost of its runner-up. Rivals
/// may pay nothing more, so whatever the path pays comes off it.
template <class Soft>
class LonePath : public FastSsc<Soft, 1> {
    using Base = FastSsc<Soft, 1>;
    using Math = Arithmetic<Soft>;
    using Register = typename Math::Register;

public:
    using Shape = typename Base::Shape;
    template <int Size>
    using Values = typename Base::template Values<Size>;

    // Below the strongest value, no sum that saturates can change a decision or hide a cost.
    FASTPOLAR_INLINE explicit LonePath(const Job& job) : Base(job) {
        using Lane = typename Math::Lane;
        if constexpr (std::is_same_v<Soft, float>) {
            this->margins_.reg[0] = as<Register>(splat(job.margins[0]));
        } else {
            const float lead = Min{}(job.margins[0], static_cast<float>(Math::strongest));
            this->margins_.reg[0] = splat(static_cast<Lane>(lead));
        }
    }

    template <int Size>
    FASTPOLAR_INLINE Frozen frozen_left(const Values<Size>& in) {
        pay(cost_of<Size / 2, Math::cost_of_zero>(this->template f<Size>(in)));
        return {};
    }

    template <int Size>
    FASTPOLAR_INLINE auto rate0(const Values<Size>& in) {
        pay(cost_of<Size, Math::cost_of_zero>(in));
        return Base::template rate0<Size>(in);
    }

    template <int Size>
    FASTPOLAR_INLINE auto repetition(const Values<Size>& in) {
        pay(Min{}(cost_of<Size, Math::cost_of_zero>(in), cost_of<Size, Math::cost_of_one>(in)));
        return Base::template repetition<Size>(in);
    }

    template <int Size>
    FASTPOLAR_INLINE auto spc(const Values<Size>& in) {
        const OpenNode<Shape, Base::group_size(Size)> node(in.chunks, Base::groups(Size));
        pay((node.least_magnitude() & node.is_odd()).reg[0]);
        return Base::template spc<Size>(in);
    }

    /// g for the one path, from packed hard decisions.
    static void g_from_words(const void* in, int half, const std::uint64_t* left, void* out) {
        constexpr int count = Shape::rows_per_chunk;
        const Bytes byte = tabulate<std::uint8_t>([](int i) { return i / sizeof(Soft) / 8; });
        const Bytes plane = tabulate<std::uint8_t>([](int i) { return 1 << i / sizeof(Soft) % 8; });
        const auto* values = static_cast<const Register*>(in);
        for (std::size_t i = 0, regs = half / count; i < regs; ++i) {
            std::uint32_t bits = 0;
            std::memcpy(&bits, reinterpret_cast<const char*>(left) + i * count / 8, sizeof bits);
            const auto word = as<Bytes>(splat(bits >> i * count % 8));
            const auto is_one = as<Register>((isa::look_up(word, byte) & plane) == plane);
            static_cast<Register*>(out)[i] =
                Math::sum(values[regs + i], Math::negate_where(values[i], is_one));
        }
        isa::leave();
    }

private:
    template <int Size, Register (*Cost)(Register)>
    static FASTPOLAR_INLINE Register cost_of(const Values<Size>& in) {
        Register total = Cost(in.chunks[0].reg[0]);
        for (int i = 1; i < Shape::chunks(Size); ++i) {
            total = Math::add_cost(total, Cost(in.chunks[i].reg[0]));
        }
        return fold_within<sizeof(Soft), Shape::period(Size)>(Math::add_cost, total);
    }

    FASTPOLAR_INLINE void pay(Register cost) {
        Register& lead = this->margins_.reg[0];
        lead = Math::minus(Max{}(lead, cost), cost);
    }
};

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
