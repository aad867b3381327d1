// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/byte_scales.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar {

std::optional<kernels::FixedScale> ByteScales::search(float scale) const {
    constexpr int count = 256;
    using Bytes = std::array<std::int8_t, count>;
    Bytes bytes{};
    std::iota(bytes.begin(), bytes.end(), std::uint8_t{0});
    std::array<float, count> floats{};
    std::copy(bytes.begin(), bytes.end(), floats.begin());
    alignas(kernels::alignment) Bytes wanted{};
    alignas(kernels::alignment) Bytes found{};
    kernels::Weakness unused = {};
    kernels_.to_int8(floats.data(), count, scale, wanted.data(), unused);

    // The least shift leaves the factor the most digits, with room for its neighbours.
    const int shift = std::max(0, std::ilogb(scale * 1.001F) + 1);
    const auto nearest = static_cast<int>(std::lrint(std::ldexp(scale, 15 - shift)));
    for (const int factor : {nearest, nearest - 1, nearest + 1}) {
        const kernels::FixedScale fixed = {static_cast<std::int16_t>(factor),
                                           static_cast<std::int16_t>(shift)};
        kernels_.rescale_bytes(bytes.data(), count, fixed, found.data(), unused);
        if (found == wanted) {
            return fixed;
        }
    }
    return std::nullopt;
}

} // namespace fastpolar
