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
/// A burst this close to a packet may be its echo or its image, and bring it out again.
constexpr int repeat_points = 2 * preamble_symbols;
/// Detections this close in time and in frequency are paths of one burst.
constexpr int echo_points = 2 * echo_reach - 4;
constexpr double echo_radians = 2 * pi / preamble_symbols;
/// Neither noise nor another burst's data matches the preamble this well.
constexpr float sure_match = 0.3F;
/// With real samples, or with one of I and Q weak, a burst and its mirror image are about equal. A
/// swap of I and Q makes the mirrored one's amplitude larger by at least this factor.
constexpr float least_for_a_swap = 1.4F;

DecoderOptions for_own_llrs(DecoderOptions options) {
    options.positive = Positive::one;
    return options;
}

bool are_paths_of_one_burst(const Detection& a, const Detection& b) {
    return std::abs(a.point - b.point) <= echo_points &&
           std::abs(std::remainder(a.frequency - b.frequency, 2 * pi)) < echo_radians;
}

/// Two bursts in one band cannot both be received.
bool may_repeat(const Detection& a, const Detection& b) {
    return std::abs(a.point - b.point) < repeat_points &&
           std::abs(a.frequency - b.frequency) < pi / 2;
}

/// An image may lie at any frequency, but it starts with its original.
bool start_together(const Detection& a, const Detection& b) {
    return std::abs(a.point - b.point) <= echo_points;
}

bool may_be_one_burst(const Detection& a, const Detection& b) {
    return start_together(a, b) || may_repeat(a, b);
}

bool is_surely_there(const Burst& burst) {
    return burst.has_header() || burst.detection().match >= sure_match;
}

} // namespace

Receiver::Receiver(const Code& code, Modulation modulation, double sps,
                   const DecoderOptions& options, double max_offset)
    : front_end_(front_end_for(sps)), link_{{header_code(), {}},
                                            {code, for_own_llrs(options)},
                                            modulation,
                                            Sampling(sps, front_end_)},
      max_offset_(checked_offset(max_offset) * front_end_.step()),
      search_(link_.sampling.sps, max_offset_),
      canceller_(link_.sampling.sps, front_end_.output().first()) {}

void Receiver::search() {
    const std::optional<std::int64_t> changed = canceller_.proceed(front_end_.output());
    if (changed && !search_under_fsk_) {
        search_under_fsk_.emplace(link_.sampling.sps, max_offset_,
                                  std::max<std::int64_t>(*changed, 0));
        std::list<Burst> twins;
        for (const Burst& burst : bursts_) {
            if (!burst.is_listening() && !has_hopeful_twin(burst) &&
                !burst.detection().is_under_fsk) {
                twins.push_back(burst.under_fsk());
            }
        }
        bursts_.splice(bursts_.end(), twins);
    }
    for (Detection detection : search_.proceed(front_end_.output())) {
        admit(detection);
        if (search_under_fsk_) {
            detection.is_under_fsk = true;
            admit(detection);
        }
    }
    if (search_under_fsk_) {
        for (Detection detection : search_under_fsk_->proceed(canceller_.output())) {
            detection.is_under_fsk = true;
            admit(detection);
        }
        if (search_under_fsk_->next_point() * link_.sampling.sps / 2 > canceller_.changed_until()) {
            search_under_fsk_.reset();
        }
    }
}

void Receiver::admit(const Detection& detection) {
    if (std::any_of(reported_.begin(), reported_.end(), [&](const Reported& other) {
            return !other.payload.empty() && may_repeat(detection, other.detection);
        })) {
        return;
    }
    // The strongest path is the best to track, and the equaliser gathers the others.
    const auto echo = std::find_if(bursts_.begin(), bursts_.end(), [&](const Burst& burst) {
        return burst.detection().is_under_fsk == detection.is_under_fsk &&
               are_paths_of_one_burst(burst.detection(), detection);
    });
    if (echo != bursts_.end()) {
        if (echo->detection().match >= detection.match) {
            return;
        }
        bursts_.erase(echo);
    }
    if (bursts_.size() >= max_bursts) {
        // So many have begun on top of the oldest that it was cut short or is ruined.
        bursts_.pop_front();
    }
    // IQ imbalance gives a burst a weaker image, which must not come out in its place.
    const auto weaker = std::find_if(bursts_.begin(), bursts_.end(), [&](const Burst& burst) {
        return std::abs(burst.detection().point - detection.point) <= 1 &&
               burst.detection().match < detection.match;
    });
    bursts_.emplace(weaker, detection, link_);
}

std::int64_t Receiver::first_sample_of(std::int64_t point, double delay) const {
    const double symbols = static_cast<double>(point) / 2 + delay - pulse_reach;
    return std::llround(symbols * link_.sampling.sps * front_end_.step());
}

bool Receiver::shows_a_swap(const Burst& burst) const {
    const auto may_be_its_original = [&](const Burst& other) {
        return start_together(other.detection(), burst.detection()) &&
               !may_repeat(other.detection(), burst.detection()) && other.has_header() &&
               least_for_a_swap * other.amplitude() > burst.amplitude();
    };
    return burst.is_mirrored() && std::none_of(bursts_.begin(), bursts_.end(), may_be_its_original);
}

Reception Receiver::report(const Burst& burst, Outcome outcome) const {
    const double sps = link_.sampling.sps * front_end_.step();
    const std::int64_t symbols = symbol_count(burst.header(), link_.frames.encoder.code());
    return {outcome,
            burst.header().version,
            burst.payload(),
            first_sample_of(burst.detection().point, burst.detection().delay),
            std::llround(static_cast<double>(burst_samples(symbols, 1)) * sps),
            burst.snr_db(),
            burst.frequency() / (burst.is_mirrored() ? -sps : sps),
            burst.list_size(),
            shows_a_swap(burst),
            burst.constellation(),
            burst.header().modulation};
}

std::int64_t Receiver::earliest_new_point() const {
    return std::min(search_.next_point(), search_under_fsk_
                                              ? search_under_fsk_->next_point()
                                              : 2 * canceller_.output().end() / link_.sampling.sps);
}

std::int64_t Receiver::earliest_sample() const {
    std::int64_t point = earliest_new_point();
    for (const Burst& burst : bursts_) {
        point = std::min(point, burst.detection().point);
    }
    return first_sample_of(point, -1);
}

bool Receiver::has_hopeful_twin(const Burst& burst) const {
    return std::any_of(bursts_.begin(), bursts_.end(), [&](const Burst& other) {
        return &other != &burst && !other.is_listening() &&
               are_paths_of_one_burst(other.detection(), burst.detection());
    });
}

bool Receiver::is_already_delivered(const Burst& burst) const {
    return std::any_of(reported_.begin(), reported_.end(), [&](const Reported& other) {
        return std::abs(other.detection.point - burst.detection().point) < repeat_points &&
               other.payload == burst.payload();
    });
}

bool Receiver::is_counted_elsewhere(const Burst& burst) const {
    return std::any_of(reported_.begin(), reported_.end(),
                       [&](const Reported& other) {
                           return may_be_one_burst(other.detection, burst.detection());
                       }) ||
           std::any_of(bursts_.begin(), bursts_.end(), [&](const Burst& other) {
               return &other != &burst && !other.is_listening() && is_surely_there(other) &&
                      may_be_one_burst(other.detection(), burst.detection());
           });
}

bool Receiver::is_news(const Burst& burst, Outcome outcome) const {
    if (outcome == Outcome::received) {
        return !is_already_delivered(burst);
    }
    return outcome != Outcome::kept && (outcome != Outcome::no_header || is_surely_there(burst)) &&
           !is_counted_elsewhere(burst);
}

void Receiver::drop_others(const Burst& burst, Outcome outcome) {
    for (auto other = bursts_.begin(); other != bursts_.end();) {
        const bool is_twin =
            outcome == Outcome::received && may_repeat(other->detection(), burst.detection());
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
        const Outcome outcome = burst->proceed(
            burst->detection().is_under_fsk ? canceller_.output() : front_end_.output(), link_);
        if (outcome == Outcome::waiting) {
            ++burst;
            continue;
        }
        const bool is_reported = is_news(*burst, outcome);
        if (is_reported) {
            ended.push_back(report(*burst, outcome));
        }
        if (is_reported || outcome == Outcome::received) {
            reported_.push_front({burst->detection(), burst->payload()});
            reported_.resize(std::min(reported_.size(), max_bursts));
        }
        drop_others(*burst, outcome);
        if (!burst->is_listening()) {
            burst = bursts_.erase(burst);
        }
    }
}

void Receiver::forget_the_past() {
    std::int64_t needed = Baseband::first_sample_for(earliest_new_point(), link_.sampling.sps);
    for (const Burst& burst : bursts_) {
        needed = std::min(needed, burst.next_sample());
    }
    front_end_.forget_before(needed);
    canceller_.forget_before(needed);
}

std::vector<Reception> Receiver::receive(const Sample* samples, std::size_t count) {
    const FloatModeGuard guard;
    std::vector<Reception> ended;
    const std::size_t step = step_symbols * link_.sampling.sps;
    for (std::size_t done = 0; done < count; done += step) {
        front_end_.take(samples + done, static_cast<int>(std::min(step, count - done)));
        search();
        // New headers are read first, so that a burst can be compared with its images when it ends.
        follow_bursts(ended);
        follow_bursts(ended);
        forget_the_past();
    }
    return ended;
}

} // namespace fastpolar::modem
