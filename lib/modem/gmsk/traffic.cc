// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/traffic.h"

#include "modem/gmsk/likeness.h"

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
/// Another burst's data does not reach this with both markers together.
constexpr float sure_score = 26;
/// Of two packets with the same bytes and start, one with less than this share of the other's
/// strength is an image, even if noise that came later hides their likeness.
constexpr double strongest_image = 0.25;
/// With real samples, or with one of I and Q weak, a burst and its mirror image are about equal. A
/// swap of I and Q makes the mirrored one stronger by at least this factor.
constexpr double least_for_a_swap = 2;
/// In symbol rates. A burst's own aliases lie closer to it.
constexpr double alias_reach = 2;

/// Of a burst and a mirror image that is as strong, the upright one goes first.
double priority_of(const Burst& burst) {
    return burst.fit()->strength() * (burst.detection().is_mirrored ? 0.8 : 1);
}

bool has_both_markers(const MarkerFit::Best& fit) {
    return std::min(fit.scores[0], fit.scores[1]) >= sure_marker_score;
}

/// Whether a burst is surely another than `other`, even if it lies in the midst of it.
bool has_its_own_markers(const Footprint& burst, const Footprint& other) {
    return burst.fit.score() >= sure_score && has_both_markers(burst.fit) &&
           !burst.shares_a_marker_with(other);
}

} // namespace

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
        seen_.emplace_back(*burst, link);
        const auto weaker = std::find_if(fitted_.begin(), fitted_.end(), [&](const Burst& other) {
            return priority_of(other) < priority_of(*burst);
        });
        fitted_.splice(weaker, detected_, burst);
    }
    if (fitted_.size() > most_bursts) {
        fitted_.erase(std::next(fitted_.begin(), most_bursts), fitted_.end());
    }
}

bool Traffic::is_ready(const Burst& burst, const Link& link) const {
    const int wait = has_both_markers(*burst.fit()) ? 0 : patience;
    const std::int64_t found = Excerpt::end_for(
        burst.detection(), second_marker + marker_symbols + wait, link.spectra.sps());
    if (std::max(burst.due(link), found) > link.spectra.end()) {
        return false;
    }
    const Footprint own(burst, link);
    for (auto stronger = fitted_.begin(); &*stronger != &burst; ++stronger) {
        const Footprint other(*stronger, link);
        // An image must not come out first, with a frequency that is not its node's.
        const bool may_be_its_image =
            other.starts_with(own) && other.end < own.end + marker_symbols;
        if (other.accounts_for(own) || may_be_its_image) {
            return false;
        }
    }
    return true;
}

bool Traffic::is_part_of_a_packet(const Footprint& footprint) const {
    return std::any_of(ended_.begin(), ended_.end(), [&](const Ended& other) {
        return other.reception.outcome != Outcome::failed &&
               other.footprint.accounts_for(footprint) &&
               !has_its_own_markers(footprint, other.footprint);
    });
}

bool Traffic::has_mirror_image(const Footprint& burst) const {
    return std::any_of(seen_.begin(), seen_.end(), [&](const Footprint& image) {
        const auto is_beside_an_original = [&](const Footprint& other) {
            return other.is_mirrored == burst.is_mirrored && other.starts_with(image) &&
                   other.distance_to(image) < alias_reach &&
                   other.fit.strength() > image.fit.strength();
        };
        return image.is_mirrored != burst.is_mirrored && image.starts_with(burst) &&
               std::none_of(seen_.begin(), seen_.end(), is_beside_an_original);
    });
}

bool Traffic::shows_a_swap(const Footprint& packet) const {
    double upright = 0;
    double mirrored = 0;
    for (const Footprint& other : seen_) {
        double& strongest = other.is_mirrored ? mirrored : upright;
        strongest = std::max(strongest, other.overlaps(packet) ? other.fit.strength() : 0);
    }
    return mirrored > least_for_a_swap * upright;
}

bool Traffic::is_copy(const Ended& packet, const Ended& earlier) const {
    const Footprint& own = packet.footprint;
    const Footprint& other = earlier.footprint;
    if (earlier.reception.outcome != packet.reception.outcome ||
        earlier.reception.payload != packet.reception.payload) {
        return false;
    }
    if (own.distance_to(other) < 1) {
        return std::abs(other.first - own.first) < marker_symbols;
    }
    // Two nodes can send the same bytes at the same moment, so one more sign of an image is needed.
    const auto [weaker, stronger] = std::minmax({own.fit.strength(), other.fit.strength()});
    return own.starts_with(other) &&
           (own.is_mirrored != other.is_mirrored || weaker < strongest_image * stronger ||
            share_noise(earlier.reception.constellation, packet.reception.constellation) ||
            has_mirror_image(other));
}

bool Traffic::is_stray(const Ended& failure, const Ended& clearer) const {
    const Footprint& own = failure.footprint;
    const Footprint& other = clearer.footprint;
    const auto has_its_bits = [&] {
        return share_bits(clearer.reception.constellation, failure.reception.constellation,
                          static_cast<int>(std::lround(other.lead_over(own))));
    };
    if (own.shares_a_marker_with(other)) {
        // A radio that clips two bursts at once mixes the bits of one into the images of the other.
        return other.accounts_for(own) || has_its_bits() || has_mirror_image(other);
    }
    if (has_its_own_markers(own, other)) {
        return false;
    }
    // When samples are lost between a burst's markers, each marker is found by itself.
    return other.accounts_for(own) || own.accounts_for(other) ||
           (own.fit.score() < sure_score && has_its_bits());
}

void Traffic::conclude(const Burst& burst, Outcome outcome, Link& link,
                       std::vector<Reception>& ended) {
    Ended last = {{burst, link}, burst.report(outcome, link), outcome == Outcome::failed};
    if (last.is_pending) {
        const auto less_clear = std::find_if(ended_.begin(), ended_.end(), [&](const Ended& other) {
            return other.reception.outcome == Outcome::failed &&
                   other.footprint.fit.score() < last.footprint.fit.score();
        });
        ended_.insert(less_clear, std::move(last));
        return;
    }
    if (std::none_of(ended_.begin(), ended_.end(),
                     [&](const Ended& earlier) { return is_copy(last, earlier); })) {
        ended.push_back(last.reception);
        ended.back().is_mirrored = last.reception.is_mirrored && shows_a_swap(last.footprint);
    }
    ended_.push_front(std::move(last));
}

void Traffic::report_failures(std::vector<Reception>& ended) {
    const std::int64_t earliest = earliest_under_way(INT64_MAX);
    for (auto failure = ended_.begin(); failure != ended_.end(); ++failure) {
        if (!failure->is_pending || failure->footprint.end > earliest) {
            continue;
        }
        failure->is_pending = false;
        if (std::none_of(ended_.begin(), failure,
                         [&](const Ended& clearer) { return is_stray(*failure, clearer); })) {
            ended.push_back(failure->reception);
        }
    }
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
            conclude(*burst, outcome, link, ended);
        }
        burst = fitted_.erase(burst);
    }
    report_failures(ended);
}

bool Traffic::is_empty() const { return earliest_time(INT64_MAX) == INT64_MAX; }

std::int64_t Traffic::earliest_under_way(std::int64_t otherwise) const {
    std::int64_t time = otherwise;
    for (const std::list<Burst>* bursts : {&detected_, &fitted_}) {
        for (const Burst& burst : *bursts) {
            time = std::min(time, burst.detection().time);
        }
    }
    return time;
}

std::int64_t Traffic::earliest_time(std::int64_t otherwise) const {
    std::int64_t time = earliest_under_way(otherwise);
    for (const Ended& burst : ended_) {
        time = burst.is_pending ? std::min(time, burst.footprint.first) : time;
    }
    return time;
}

void Traffic::forget_before(std::int64_t time) {
    seen_.remove_if([&](const Footprint& footprint) { return footprint.end < time; });
    ended_.remove_if([&](const Ended& burst) { return burst.footprint.end < time; });
}

} // namespace fastpolar::modem::gmsk
