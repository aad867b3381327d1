// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/receiver.h"

#include "core/require.h"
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
/// Detections this close in time and in frequency are paths of one burst.
constexpr int echo_points = 2 * Equaliser::reach - 4;
constexpr double echo_radians = 2 * pi / preamble_symbols;
/// The tracker follows this much without a resampler.
constexpr double small_clock_error = 2e-4;
/// Of the symbols of silence and tails that end a burst, the matched filter and rounding take 8.
/// The filters before the receiver may hold back 4.
constexpr int unused_symbols = pulse_reach + guard_symbols - 8 - 4;

DecoderOptions for_own_llrs(DecoderOptions options) {
    options.positive = Positive::one;
    return options;
}

bool is_nearly_whole(double sps) {
    return std::abs(sps / std::round(sps) - 1) <= small_clock_error;
}

/// A lower rate could lose some of the band.
int whole_sps(double sps) {
    return static_cast<int>(is_nearly_whole(sps) ? std::round(sps) : std::ceil(sps));
}

FrontEnd front_end_for(double sps) {
    require(sps >= 2 * (1 - small_clock_error) && sps <= Receiver::max_sps, "sps is ", sps,
            "; it must be from 2 to ", Receiver::max_sps);
    const int whole = whole_sps(sps);
    return {sps, is_nearly_whole(sps) ? 1 : sps / whole, Baseband::first_sample_for(0, whole)};
}

Sampling sampling_for(double sps, const FrontEnd& front_end) {
    const int whole = whole_sps(sps);
    const auto latency = static_cast<int>(std::ceil(front_end.latency() / sps));
    return {whole, sps / front_end.step() / whole - 1, std::max(unused_symbols - latency, 0)};
}

double checked_offset(double max_offset) {
    require(max_offset >= 0 && max_offset <= 0.5, "max_offset is ", max_offset,
            " times the sample rate; it must be from 0 to half of it");
    return max_offset;
}

bool are_paths_of_one_burst(const Detection& a, const Detection& b) {
    return std::abs(a.point - b.point) <= echo_points &&
           std::abs(a.frequency - b.frequency) < echo_radians;
}

} // namespace

Receiver::Receiver(const Code& code, Modulation modulation, double sps,
                   const DecoderOptions& options, double max_offset)
    : front_end_(front_end_for(sps)), link_{{header_code(), {}},
                                            {code, for_own_llrs(options)},
                                            modulation,
                                            sampling_for(sps, front_end_)},
      search_(link_.sampling.sps, checked_offset(max_offset) * front_end_.step()) {}

void Receiver::admit(const Detection& detection) {
    if (detection.point < repeats_end_) {
        return;
    }
    // The strongest path is the best to track, and the equaliser gathers the others.
    const auto echo = std::find_if(bursts_.begin(), bursts_.end(), [&](const Burst& burst) {
        return are_paths_of_one_burst(burst.detection(), detection);
    });
    if (echo != bursts_.end()) {
        if (echo->detection().match >= detection.match) {
            return;
        }
        bursts_.erase(echo);
    }
    if (bursts_.size() == max_bursts) {
        // So many have begun on top of the oldest that it was cut short or is ruined.
        bursts_.pop_front();
    }
    bursts_.emplace_back(detection, link_);
}

std::int64_t Receiver::first_sample_of(std::int64_t point, double delay) const {
    const double symbols = static_cast<double>(point) / 2 + delay - pulse_reach;
    return std::llround(symbols * link_.sampling.sps * front_end_.step());
}

Reception Receiver::report(const Burst& burst, Outcome outcome) const {
    const double sps = link_.sampling.sps * front_end_.step();
    const std::int64_t symbols = symbol_count(burst.header(), link_.frames.encoder.code());
    return {outcome,
            burst.header(),
            burst.payload(),
            first_sample_of(burst.detection().point, burst.detection().delay),
            std::llround(static_cast<double>(burst_samples(symbols, 1)) * sps),
            burst.snr_db(),
            burst.frequency() / (burst.is_mirrored() ? -sps : sps),
            burst.list_size(),
            burst.is_mirrored(),
            burst.constellation()};
}

std::int64_t Receiver::earliest_sample() const {
    return first_sample_of(
        bursts_.empty() ? search_.next_point() : bursts_.front().detection().point, -1);
}

void Receiver::drop_others(const Burst& burst, Outcome outcome) {
    const std::int64_t point = burst.detection().point;
    if (outcome == Outcome::received) {
        repeats_end_ = std::max(repeats_end_, point + repeat_points);
    }
    for (auto other = bursts_.begin(); other != bursts_.end();) {
        const bool is_twin = outcome == Outcome::received &&
                             std::abs(other->detection().point - point) < repeat_points;
        // One listener at a time bounds the work that bursts which were cut short can cause.
        const bool yields = burst.is_listening() && other->is_listening();
        if (&*other == &burst || !(is_twin || yields)) {
            ++other;
            continue;
        }
        if (yields) {
            other->stop_listening(link_);
        }
        other = bursts_.erase(other);
    }
}

void Receiver::follow_bursts(std::vector<Reception>& ended) {
    for (auto burst = bursts_.begin(); burst != bursts_.end();) {
        const Outcome outcome = burst->proceed(front_end_.output(), link_);
        if (outcome == Outcome::waiting) {
            ++burst;
            continue;
        }
        if (outcome != Outcome::no_header && outcome != Outcome::kept) {
            ended.push_back(report(*burst, outcome));
        }
        drop_others(*burst, outcome);
        if (!burst->is_listening()) {
            burst = bursts_.erase(burst);
        }
    }
}

std::vector<Reception> Receiver::receive(const Sample* samples, std::size_t count) {
    const FloatModeGuard guard;
    std::vector<Reception> ended;
    const int sps = link_.sampling.sps;
    const std::size_t step = step_symbols * sps;
    for (std::size_t done = 0; done < count; done += step) {
        front_end_.take(samples + done, static_cast<int>(std::min(step, count - done)));
        for (const Detection& detection : search_.proceed(front_end_.output())) {
            admit(detection);
        }
        follow_bursts(ended);
        std::int64_t needed = Baseband::first_sample_for(search_.next_point(), sps);
        for (const Burst& burst : bursts_) {
            needed = std::min(needed, burst.next_sample());
        }
        front_end_.forget_before(needed);
    }
    return ended;
}

} // namespace fastpolar::modem
