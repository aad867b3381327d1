#include "radio/receiver.h"

#include "radio/pulse.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::radio {
namespace {

/// Input is taken in steps of this many symbols, so that it is still in the cache when it is read.
constexpr std::size_t step_symbols = 1536;
constexpr std::size_t max_bursts = 32;

DecoderOptions for_own_llrs(DecoderOptions options) {
    options.positive = Positive::one;
    return options;
}

} // namespace

Receiver::Receiver(const Code& code, Modulation modulation, int sps, const DecoderOptions& options)
    : link_{{header_code(), {}}, {code, for_own_llrs(options)}, modulation}, sps_(sps),
      baseband_(sps) {}

void Receiver::admit(const Detection& detection) {
    if (bursts_.size() == max_bursts) {
        bursts_.erase(std::min_element(bursts_.begin(), bursts_.end(), [](auto& a, auto& b) {
            return a.detection().match < b.detection().match;
        }));
    }
    bursts_.emplace_back(baseband_, detection, link_);
}

std::int64_t Receiver::first_sample_of(std::int64_t point, double delay) const {
    return point * sps_ / 2 +
           std::llround(0.5 * static_cast<double>(point * sps_ % 2) + (delay - pulse_reach) * sps_);
}

Reception Receiver::report(const Burst& burst, Outcome outcome) const {
    return {outcome,
            burst.header(),
            burst.payload(),
            first_sample_of(burst.detection().point, burst.detection().delay),
            burst_samples(symbol_count(burst.header(), link_.frames.encoder.code()), sps_),
            burst.tracker().snr_db(),
            burst.tracker().frequency() / (burst.is_mirrored() ? -sps_ : sps_),
            burst.list_size(),
            burst.is_mirrored()};
}

std::int64_t Receiver::earliest_sample() const {
    return first_sample_of(
        bursts_.empty() ? detector_.next_point() : bursts_.front().detection().point, -1);
}

std::vector<Reception> Receiver::receive(const Sample* samples, std::size_t count) {
    std::vector<Reception> ended;
    const std::size_t step = step_symbols * sps_;
    for (std::size_t done = 0; done < count; done += step) {
        baseband_.append(samples + done, static_cast<int>(std::min(step, count - done)));
        for (const Detection& detection : detector_.search(baseband_)) {
            admit(detection);
        }
        std::int64_t needed = detector_.next_point() - Baseband::reach - 6;
        for (auto burst = bursts_.begin(); burst != bursts_.end();) {
            const Outcome outcome = burst->proceed(baseband_, link_);
            if (outcome == Outcome::waiting) {
                needed = std::min(needed, burst->tracker().first_point());
                ++burst;
                continue;
            }
            const std::int64_t point = burst->detection().point;
            if (outcome == Outcome::received) {
                link_.is_mirrored = burst->is_mirrored();
                // Its echoes and its twins at a neighbouring point would bring it out again.
                const Burst* self = &*burst;
                bursts_.remove_if([&](const Burst& other) {
                    return &other != self &&
                           std::abs(other.detection().point - point) < 2 * preamble_symbols;
                });
            }
            if (outcome != Outcome::no_header) {
                ended.push_back(report(*burst, outcome));
            }
            burst = bursts_.erase(burst);
        }
        baseband_.forget_before(needed);
    }
    return ended;
}

} // namespace fastpolar::radio
