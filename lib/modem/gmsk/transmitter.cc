// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/transmitter.h"

#include "modem/gmsk/pulse.h"
#include "modem/sending.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar::modem::gmsk {
namespace {

/// As strong as a PSK burst.
constexpr double amplitude = 0.5;
/// The power rises during the first bits, and falls after the last.
constexpr int ramp_symbols = 2;
/// Enough to push the burst through the receiver's frames, when nothing else follows it.
constexpr int silent_symbols = 128;
/// The search needs as long for a shorter burst as for one of this length.
constexpr int searched_symbols = 400;
constexpr int steps_in_a_symbol = 256;

double tabled_turn_share(double time) {
    static const auto& shares = *[] {
        auto* table = new std::vector<double>(2 * turn_reach * steps_in_a_symbol + 2);
        for (std::size_t i = 0; i < table->size(); ++i) {
            (*table)[i] = turn_share(static_cast<double>(i) / steps_in_a_symbol - turn_reach);
        }
        return table;
    }();
    const double place =
        std::clamp<double>(time + turn_reach, 0, 2 * turn_reach) * steps_in_a_symbol;
    const auto i = static_cast<int>(place);
    return shares[i] + (place - i) * (shares[i + 1] - shares[i]);
}

} // namespace

Transmitter::Transmitter(double sps, int pad_to)
    : sps_(checked_sps(sps)), pad_to_(checked_padding(pad_to)) {}

std::int64_t Transmitter::samples_for(int payload_bytes) const {
    const int symbols = preamble_bits +
                        std::max(size_for(payload_bytes).symbols(), searched_symbols) +
                        silent_symbols;
    return padded(std::llround(symbols * sps_), pad_to_);
}

void Transmitter::start(const Bytes& payload) {
    bits_ = air_levels(payload);
    turns_before_.resize(bits_.size());
    std::exclusive_scan(bits_.begin(), bits_.end(), turns_before_.begin(), 0.0F);
    next_ = 0;
    end_ = samples_for(static_cast<int>(payload.size()));
}

Sample Transmitter::sample_at(double time) const {
    const auto count = static_cast<int>(bits_.size());
    // The last symbol's pulse goes on for a bit after its own.
    const double ramp = std::min(time, count + 1 + ramp_symbols - time) / ramp_symbols;
    if (ramp <= 0) {
        return 0;
    }
    const int first = std::clamp(static_cast<int>(time) - turn_reach, 0, count - 1);
    double turns = turns_before_[first];
    for (int i = first; i < std::min(first + 2 * turn_reach + 1, count); ++i) {
        turns += bits_[i] * tabled_turn_share(time - i - 0.5);
    }
    const double envelope = ramp < 1 ? (1 - std::cos(pi * ramp)) / 2 : 1;
    return static_cast<float>(amplitude * envelope) * phasor(pi / 2 * turns);
}

std::int64_t Transmitter::read(Sample* out, std::int64_t room) {
    const std::int64_t count = std::min(room, remaining());
    std::generate_n(out, count, [&] { return sample_at(static_cast<double>(next_++) / sps_); });
    return count;
}

} // namespace fastpolar::modem::gmsk
