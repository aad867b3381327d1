// SPDX-License-Identifier: GPL-3.0-or-later
// What the receivers of every modulation share.
#pragma once

#include "core/require.h"
#include "modem/samples.h"

#include <fastpolar/modulation.h>

namespace fastpolar::modem {

enum class Outcome : std::uint8_t {
    waiting,          ///< For more samples.
    no_header,        ///< Noise, or a burst whose header was ruined. Noise is not reported.
    other_version,    ///< Of the format.
    other_modulation, ///< Than the link's.
    failed,           ///< A CRC did.
    kept,             ///< It had failed, and the rest of it has been kept for a repeat.
    received
};

/// A burst that was surely there, whether or not it was decoded.
struct Reception {
    Outcome outcome = Outcome::failed;
    int version = 0; ///< Of the format.
    Bytes payload;   ///< Empty unless it was received.
    std::int64_t first_sample = 0;
    std::int64_t samples = 0;
    double snr_db = 0;           ///< Es/N0.
    double frequency_offset = 0; ///< In cycles a sample.
    int list_size = 0;
    bool is_mirrored = false; ///< I and Q seem swapped. The offset has its true sign regardless.
    Samples constellation;    ///< Its last symbols.
    Modulation modulation = Modulation::bpsk; ///< Of a PSK burst.
};

/// Of a search, in cycles a sample.
inline double checked_offset(double max_offset) {
    require(max_offset >= 0 && max_offset <= 0.5, "max_offset is ", max_offset,
            " times the sample rate; it must be from 0 to half of it");
    return max_offset;
}

} // namespace fastpolar::modem
