// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/traffic.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem::gmsk {
namespace {

/// It bounds the memory and the work that any signal can cause.
constexpr std::size_t most_bursts = 1024;
/// A marker with less may be chance, and the detection part of a burst that is yet to be found.
constexpr float sure_marker_score = 9;
/// In symbols: such a detection waits until that burst would have been found.
constexpr int patience = 2 * second_marker + 64;
/// A radio that clips makes images of a burst at other frequencies, with up to a ninth of its
/// power.
constexpr double least_over_image = 4;

/// About the share of a burst's power that the matched filter passes so many symbol rates away.
double leak_at(double distance) {
    return std::pow(10, std::min(0.2 - 2 * distance * distance, 0.0));
}

} // namespace

Traffic::Footprint::Footprint(const Burst& burst, const Link& link)
    : first(burst.detection().time), end(burst.due(link)),
      marker(first + std::llround((burst.fit()->clearer() * second_marker + marker_symbols / 2.0) *
                                  link.spectra.sps())),
      score(burst.fit()->score()), power(burst.fit()->powers[burst.fit()->clearer()]),
      frequency(burst.detection().frequency * link.spectra.sps() / Spectrogram::channel_bins),
      sample_rate(link.spectra.sps() * link.spectra.decimation()) {}

double Traffic::Footprint::distance_to(const Footprint& other) const {
    return std::abs(std::remainder(other.frequency - frequency, sample_rate));
}

bool Traffic::Footprint::may_cause(const Footprint& other) const {
    return first < other.end && other.first < end &&
           (distance_to(other) < 1 || power > least_over_image * other.power);
}

bool Traffic::Footprint::accounts_for(const Footprint& other) const {
    return other.marker > first && other.marker < end &&
           other.power < 2 * power * leak_at(distance_to(other));
}

void Traffic::admit(const Detection& detection) {
    if (detected_.size() < most_bursts) {
        detected_.emplace_back(detection);
    }
}

void Traffic::fit_markers(Link& link) {
    for (auto next = detected_.begin(); next != detected_.end();) {
        const auto burst = next++;
        if (burst->due(link) > link.spectra.end()) {
            continue;
        }
        if (!burst->fit_markers(link)) {
            detected_.erase(burst);
            continue;
        }
        const auto weaker = std::find_if(fitted_.begin(), fitted_.end(), [&](const Burst& other) {
            return other.fit()->strength() < burst->fit()->strength();
        });
        fitted_.splice(weaker, detected_, burst);
    }
    if (fitted_.size() > most_bursts) {
        fitted_.erase(std::next(fitted_.begin(), most_bursts), fitted_.end());
    }
}

bool Traffic::is_ready(const Burst& burst, const Link& link) const {
    const auto [first_score, second_score] = burst.fit()->scores;
    const int wait = std::min(first_score, second_score) < sure_marker_score ? patience : 0;
    const std::int64_t found = Excerpt::end_for(
        burst.detection(), second_marker + marker_symbols + wait, link.spectra.sps());
    if (std::max(burst.due(link), found) > link.spectra.end()) {
        return false;
    }
    const Footprint own(burst, link);
    for (auto stronger = fitted_.begin(); &*stronger != &burst; ++stronger) {
        if (Footprint(*stronger, link).accounts_for(own)) {
            return false;
        }
    }
    return true;
}

bool Traffic::is_part_of_a_packet(const Footprint& footprint) const {
    return std::any_of(ended_.begin(), ended_.end(), [&](const Ended& other) {
        return other.reception.outcome != Outcome::failed &&
               other.footprint.accounts_for(footprint);
    });
}

bool Traffic::is_copy(const Ended& packet) const {
    const Footprint& own = packet.footprint;
    return std::any_of(ended_.begin(), ended_.end(), [&](const Ended& other) {
        return other.reception.payload == packet.reception.payload &&
               std::abs(other.footprint.first - own.first) < marker_symbols &&
               (other.footprint.may_cause(own) || own.may_cause(other.footprint));
    });
}

bool Traffic::is_stray(const Footprint& failure, const Link& link) const {
    const auto is_clearer = [&](const Footprint& other) {
        return other.accounts_for(failure) ||
               (other.may_cause(failure) && other.score > failure.score);
    };
    return std::any_of(ended_.begin(), ended_.end(),
                       [&](const Ended& other) { return is_clearer(other.footprint); }) ||
           std::any_of(fitted_.begin(), fitted_.end(), [&](const Burst& other) {
               return other.fit()->score() > failure.score && is_clearer({other, link});
           });
}

void Traffic::proceed(Link& link, std::vector<Reception>& ended) {
    fit_markers(link);
    for (auto burst = fitted_.begin(); burst != fitted_.end();) {
        if (!is_ready(*burst, link)) {
            ++burst;
            continue;
        }
        const Outcome outcome =
            is_part_of_a_packet({*burst, link}) ? Outcome::no_header : burst->proceed(link);
        if (outcome == Outcome::waiting) {
            continue;
        }
        if (outcome != Outcome::no_header) {
            const Ended last = {{*burst, link}, burst->report(outcome, link)};
            if (!(outcome == Outcome::failed ? is_stray(last.footprint, link) : is_copy(last))) {
                ended.push_back(last.reception);
            }
            ended_.push_back(last);
        }
        burst = fitted_.erase(burst);
    }
}

std::int64_t Traffic::earliest_time(std::int64_t otherwise) const {
    std::int64_t time = otherwise;
    for (const std::list<Burst>* bursts : {&detected_, &fitted_}) {
        for (const Burst& burst : *bursts) {
            time = std::min(time, burst.detection().time);
        }
    }
    return time;
}

void Traffic::forget_before(std::int64_t time) {
    while (!ended_.empty() && ended_.front().footprint.end < time) {
        ended_.pop_front();
    }
}

} // namespace fastpolar::modem::gmsk
