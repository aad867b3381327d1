// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/excerpt.h"

#include <array>

namespace fastpolar::modem {

/// Symbols that are known, and the points in which they arrived.
struct Lesson {
    Excerpt excerpt;
    std::int64_t origin = 0;
    double offset = 0; ///< Of the first symbol from `origin`, in points.
    float amplitude = 1;
    Samples expected; ///< With their carrier, over the amplitude.
};

/// Learns a channel's echoes, and undoes them with the linear filter of least mean square error.
/// A few known symbols suffice for the channel's few taps; they would not for the filter's many.
class Equaliser {
public:
    /// In symbols on each side of the path that was detected: 8 for an echo, and 3 for its pulse.
    static constexpr int reach = 11;

    explicit Equaliser(const Lesson& lesson);

    /// Whether the echoes matter beside the noise.
    bool is_worthwhile() const;

    struct Result {
        Excerpt excerpt; ///< Its symbols lie where the lesson's did, with the same gain.
        float noise;     ///< With what is left of the echoes, over the amplitude's square.
    };
    Result apply(const Excerpt& excerpt) const;

private:
    using Taps = std::array<Sample, 2 * reach + 1>;

    /// Returns the power of what they leave unexplained.
    static float learn(Taps& taps, Samples heard, const Samples& expected);
    float noise_beside(const Excerpt& excerpt) const;

    std::array<Taps, 2> taps_{}; ///< At the symbols' times, and half a symbol later.
    float noise_ = 0;
    float amplitude_;
};

} // namespace fastpolar::modem
