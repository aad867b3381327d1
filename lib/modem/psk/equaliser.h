// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/excerpt.h"
#include "modem/psk/mmse.h"

namespace fastpolar::modem {

/// Symbols that are known, and the points in which they arrived.
struct Lesson {
    Excerpt excerpt;
    std::int64_t origin = 0;
    double offset = 0; ///< Of the first symbol from `origin`, in points.
    float amplitude = 1;
    Samples sent;
    Samples expected; ///< With their carrier, over the amplitude.
};

/// Learns a channel's echoes from known symbols, and undoes them.
/// A few known symbols suffice for the channel's few taps; they would not for the filter's many.
class Equaliser {
public:
    explicit Equaliser(const Lesson& lesson);

    const Taps& taps() const { return taps_; }
    /// Whether the echoes matter beside the noise.
    bool is_worthwhile() const;

    struct Result {
        Excerpt excerpt; ///< Its symbols lie where the lesson's did, with the same gain.
        float noise;     ///< With what is left of the echoes, over the amplitude's square.
    };
    Result apply(const Excerpt& excerpt) const;

private:
    /// Returns the power of what they leave unexplained.
    static float learn(TapRow& taps, Samples heard, const Samples& expected);
    float noise_beside(const Excerpt& excerpt) const;

    Taps taps_{};
    float noise_ = 0;
    float amplitude_;
};

} // namespace fastpolar::modem
