// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/demodulator.h"

#include "modem/psk/moving_echoes.h"

#include <cmath>
#include <utility>

namespace fastpolar::modem {
namespace {

/// How the carrier may behave.
struct CarrierModel {
    Wander wander;
    double agility = 0; ///< Of its fading, if it fades.
    bool has_moving_echoes = false;
};

constexpr Wander noisy_crystal = {1e-3, 3e-8};
/// Common crystals, noisy ones and good ones. Then fading with a Doppler shift of about 1e-3 of
/// the symbol rate, and of four times that. Last, paths that each fade in their own way.
constexpr std::array<CarrierModel, 6> carrier_models = {{{{3e-5, 2e-9}},
                                                         {noisy_crystal},
                                                         {{1e-6, 1e-12}},
                                                         {noisy_crystal, 1.5e-7},
                                                         {noisy_crystal, 1e-5},
                                                         {{}, 0, true}}};
/// Noise fakes this much evidence in under one burst of 1000, and only if the burst is too weak.
constexpr float convincing_nats = 5;
/// A section may end later than foreseen by this share of its length, if the clocks differ.
constexpr double late_share = 1e-3;
/// What the equaliser needs on each side of a section.
constexpr int context_symbols = 16;

} // namespace

Demodulator::Demodulator(const Detection& detection, const Sampling& sampling, bool is_mirrored)
    : spare_symbols_(sampling.spare_symbols), baseband_(sampling.sps, detection),
      tracker_(detection, sampling.clock), is_mirrored_(is_mirrored) {}

bool Demodulator::takes(const History& input, const Section& section, std::int64_t later_symbols) {
    const std::int64_t end =
        tracker_.end_point(section) +
        2 * std::min<std::int64_t>(context_symbols, later_symbols + spare_symbols_);
    if (baseband_.follow(input, end + std::lround(2 * late_share * section.size())) < end) {
        return false;
    }
    excerpt_ = baseband_.excerpt_from(tracker_.first_point() - std::int64_t{2} * context_symbols);
    section_ = is_mirrored_ && section.is_complex() ? section.mirrored() : section;
    pattern_ = section_->pattern();
    attempts_ = 0;
    if (section.first_symbol() == 0) {
        lesson_ = tracker_.lock_on(*excerpt_);
    } else if (equalised_) {
        equalise(Equaliser(*lesson_));
    }
    return true;
}

void Demodulator::equalise(const Equaliser& equaliser) {
    Equaliser::Result result = equaliser.apply(*excerpt_);
    equalised_ = std::move(result.excerpt);
    tracker_.expect_noise(result.noise);
}

bool Demodulator::finds_echoes() {
    if (equalised_) {
        return false;
    }
    const Equaliser equaliser(*lesson_);
    if (!equaliser.is_worthwhile()) {
        return false;
    }
    equalise(equaliser);
    tracker_.doubt_timing();
    return true;
}

Demodulator::Attempt Demodulator::attempt(const Section& section, const Pattern& pattern,
                                          std::size_t model) const {
    const auto& [wander, agility, has_moving_echoes] = carrier_models[model];
    Tracker::Reading reading =
        has_moving_echoes ? tracker_.as_reading(follow_echoes(*lesson_, section.first_symbol() == 0,
                                                              *excerpt_, pattern))
                          : tracker_.read(equalised_ ? *equalised_ : *excerpt_, pattern, wander);
    if (agility > 0) {
        tracker_.refit_for_fading(reading, pattern, agility);
    }
    const Weighted weighted(reading.symbols, reading.carrier, pattern);
    const bool seems_mirrored =
        section.reveals_mirroring() && pattern.mirror_evidence(weighted.symbols) > convincing_nats;
    return {section.llrs(weighted.symbols), std::move(reading), model,
            is_mirrored_ != seems_mirrored, equalised_.has_value()};
}

bool Demodulator::is_worth_trying(std::size_t model) const {
    const CarrierModel& carrier = carrier_models[model];
    if (!is_steady_ || (carrier.agility == 0 && !carrier.has_moving_echoes)) {
        return true;
    }
    return !tracker_.is_weak() && (equalised_ || !carrier.has_moving_echoes);
}

std::optional<Demodulator::Attempt> Demodulator::next_attempt() {
    if (attempts_ == 1 && finds_echoes()) {
        attempts_ = 0;
    }
    while (attempts_ < carrier_models.size()) {
        const bool is_first = attempts_ == 0;
        const std::size_t model = (model_ + attempts_++) % carrier_models.size();
        if (!is_first && !is_worth_trying(model)) {
            continue;
        }
        Attempt result = attempt(*section_, pattern_, model);
        if (is_first) {
            is_steady_ = tracker_.is_steady(result.reading);
        }
        if (result.is_mirrored != is_mirrored_) {
            const Section image = section_->mirrored();
            result = attempt(image, image.pattern(), model);
            result.is_mirrored = !is_mirrored_;
        }
        return result;
    }
    return std::nullopt;
}

void Demodulator::skip(const Attempt& attempt) {
    model_ = attempt.model;
    tracker_.skip(attempt.reading);
}

void Demodulator::advance(const Attempt& attempt, const Bytes& coded) {
    model_ = attempt.model;
    if (attempt.is_mirrored != std::exchange(is_mirrored_, attempt.is_mirrored)) {
        section_ = section_->mirrored();
    }
    const Samples sent = section_->symbols(coded);
    if (auto lesson = tracker_.advance(attempt.reading, sent, std::move(*excerpt_))) {
        lesson_ = std::move(lesson);
    }
}

} // namespace fastpolar::modem
