// SPDX-License-Identifier: GPL-3.0-or-later
// What the transmitters of every modulation share.
#pragma once

#include "core/require.h"
#include "modem/samples.h"

#include <algorithm>

namespace fastpolar::modem {

/// Gives 1 for 0, which means no padding.
inline int checked_padding(int pad_to) {
    constexpr int max_pad_to = 1 << 24;
    require(pad_to >= 0 && pad_to <= max_pad_to, "pad_to is ", pad_to, "; it must be from 0 to ",
            max_pad_to);
    return std::max(pad_to, 1);
}

constexpr std::int64_t padded(std::int64_t samples, int pad_to) {
    return (samples + pad_to - 1) / pad_to * pad_to;
}

/// It takes a copy of the transmitter, so a burst under way goes on undisturbed.
template <class Transmitter>
Samples whole_burst(Transmitter transmitter, const Bytes& payload) {
    transmitter.start(payload);
    Samples samples(transmitter.remaining());
    transmitter.read(samples.data(), transmitter.remaining());
    return samples;
}

} // namespace fastpolar::modem
