// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/receiver.h"

#include "modem/array_math.h"

#include "modem/psk/pulse.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// Input is taken in steps of this many symbols, so that it is still in the cache when it is read.
constexpr std::size_t step_symbols = 1536;
constexpr std::size_t max_bursts = 32;
/// A burst this close to a packet is its echo or its twin, and would bring it out again.
constexpr int repeat_points = 2 * preamble_symbols;
constexpr float largest_sample = 1e15F;

DecoderOptions for_own_llrs(DecoderOptions options) {
    options.positive = Positive::one;
    return options;
}

} // namespace

Receiver::Receiver(const Code& code, Modulation modulation, int sps, const DecoderOptions& options,
                   double max_offset)
    : link_{{header_code(), {}}, {code, for_own_llrs(options)}, modulation, checked_sps(sps)},
      input_(Baseband::first_sample_for(0, sps)), search_(sps, max_offset) {
    input_.extend(static_cast<int>(-input_.first()));
}

void Receiver::admit(const Detection& detection) {
    if (detection.point < repeats_end_) {
        return;
    }
    if (bursts_.size() == max_bursts) {
        // So many have begun on top of the oldest that it was cut short or is ruined.
        bursts_.pop_front();
    }
    bursts_.emplace_back(detection, link_);
}

std::int64_t Receiver::first_sample_of(std::int64_t point, double delay) const {
    return point * link_.sps / 2 + std::llround(0.5 * static_cast<double>(point * link_.sps % 2) +
                                                (delay - pulse_reach) * link_.sps);
}

Reception Receiver::report(const Burst& burst, Outcome outcome) const {
    return {outcome,
            burst.header(),
            burst.payload(),
            first_sample_of(burst.detection().point, burst.detection().delay),
            burst_samples(symbol_count(burst.header(), link_.frames.encoder.code()), link_.sps),
            burst.snr_db(),
            burst.frequency() / (burst.is_mirrored() ? -link_.sps : link_.sps),
            burst.list_size(),
            burst.is_mirrored()};
}

std::int64_t Receiver::earliest_sample() const {
    return first_sample_of(
        bursts_.empty() ? search_.next_point() : bursts_.front().detection().point, -1);
}

void Receiver::follow_bursts(std::vector<Reception>& ended) {
    for (auto burst = bursts_.begin(); burst != bursts_.end();) {
        const Outcome outcome = burst->proceed(input_, link_);
        if (outcome == Outcome::waiting) {
            ++burst;
            continue;
        }
        if (outcome == Outcome::received) {
            link_.is_mirrored = burst->is_mirrored();
            const std::int64_t point = burst->detection().point;
            repeats_end_ = std::max(repeats_end_, point + repeat_points);
            bursts_.remove_if([&](const Burst& other) {
                return &other != &*burst &&
                       std::abs(other.detection().point - point) < repeat_points;
            });
        }
        if (outcome != Outcome::no_header) {
            ended.push_back(report(*burst, outcome));
        }
        burst = bursts_.erase(burst);
    }
}

std::vector<Reception> Receiver::receive(const Sample* samples, std::size_t count) {
    const FloatModeGuard guard;
    std::vector<Reception> ended;
    const std::size_t step = step_symbols * link_.sps;
    for (std::size_t done = 0; done < count; done += step) {
        const auto size = static_cast<int>(std::min(step, count - done));
        std::transform(parts(samples + done), parts(samples + done + size),
                       parts(input_.extend(size)),
                       [](float x) { return std::abs(x) < largest_sample ? x : 0; });
        for (const Detection& detection : search_.proceed(input_)) {
            admit(detection);
        }
        follow_bursts(ended);
        std::int64_t needed = Baseband::first_sample_for(search_.next_point(), link_.sps);
        for (const Burst& burst : bursts_) {
            needed = std::min(needed, burst.next_sample());
        }
        input_.forget_before(needed);
    }
    return ended;
}

} // namespace fastpolar::modem
