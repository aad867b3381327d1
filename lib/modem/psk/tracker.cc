// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/tracker.h"

#include "modem/array_math.h"
#include "modem/front_end/carriers.h"
#include "modem/oscillator.h"
#include "modem/psk/fading.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// The filters take one step for this many symbols.
constexpr int block_symbols = Excerpt::max_read;

/// Standard deviations at the start of a burst.
constexpr double phase_doubt = 0.4;
constexpr double frequency_doubt = 4e-3;
constexpr double delay_doubt = 0.1;
constexpr double clock_doubt = 1.5e-4;
constexpr Wander clock_wander = {1e-7, 1e-14};
constexpr double largest_clock_offset = 2e-3;

/// Of the raised-cosine pulse, a symbol from its peak.
constexpr float pulse_slope = 0.89F;
/// Above this Es/N0 the filters would only chase the model's own errors.
constexpr float most_trusted_snr = 30;
/// The end of a section that the next learns its echoes from, and its fading.
constexpr int lesson_symbols = 384;
constexpr int lead_symbols = 128;
constexpr float weak_noise = 0.4F;
constexpr float least_noise = 1e-6F;
/// Under less noise than this, what is left of carriers would spoil its measure: those that were
/// too weak to be seen beside the signal, and the bits of the signal that went with the others.
constexpr float visible_noise = 0.1F;
/// Under this, the receiver's own errors would pass for many carriers.
constexpr float own_errors = 1e-4F;

/// What an unknown symbol tells of the phase and of the delay, as a share of what a known one does.
struct Efficiency {
    Efficiency(float snr, bool is_complex) {
        const float part_snr = is_complex ? snr : 2 * snr;
        // Close to the mean square error of a soft decision.
        const float error = std::exp(-part_snr / 2) / std::sqrt(1 + 0.85F * part_snr);
        delay = std::max(0.05F, 1 - (1 + part_snr) * error);
        phase = is_complex ? delay : 1 - error;
    }

    float phase;
    float delay;
};

Drift doubtful_phase(double radians) {
    return {radians, 0, phase_doubt * phase_doubt, frequency_doubt * frequency_doubt};
}

Drift doubtful_delay(double symbols, double clock) {
    return {symbols, clock, delay_doubt * delay_doubt, clock_doubt * clock_doubt};
}

} // namespace

Tracker::Tracker(const Detection& detection, double clock)
    : origin_(detection.point), clock_(clock) {
    state_.delay = doubtful_delay(detection.delay, clock);
}

void Tracker::doubt_timing() { state_.delay = doubtful_delay(state_.delay.value, clock_); }

Lesson Tracker::lock_on(const Excerpt& opening) {
    const double offset = offset_of(0, state_.delay.value);
    Reading reading{
        opening.symbols(origin_, offset, preamble_symbols), {}, Powers(preamble_symbols, 1), {}};
    const Samples sent(preamble_levels.begin(), preamble_levels.end());
    first_phase_ = std::arg(correlation(reading.symbols.data(), sent.data(), preamble_symbols));
    reading.carrier.assign(preamble_symbols, phasor(first_phase_));
    measure_levels(reading, sent);
    // The opening is measured again once its header is known.
    signal_energy_ = noise_energy_ = 0;
    state_.phase = doubtful_phase(first_phase_);
    multiply(reading.carrier.data(), reading.carrier.data(), sent.data(), preamble_symbols);
    return {opening, origin_, offset, amplitude_, sent, reading.carrier};
}

double Tracker::offset_of(int symbols, double delay) const {
    return 2 * (static_cast<double>(passed_ + symbols) + delay);
}

std::int64_t Tracker::first_point() const {
    return origin_ + std::llround(offset_of(0, state_.delay.value));
}

std::int64_t Tracker::end_point(const Section& section) const {
    const int size = section.size();
    return origin_ + std::llround(offset_of(size, state_.delay.at(size)));
}

Tracker::Reading Tracker::read(const Excerpt& excerpt, const Pattern& pattern,
                               const Wander& wander) const {
    const auto size = static_cast<int>(pattern.known.size());
    const float snr = std::min(1 / noise_, most_trusted_snr);
    const Efficiency efficiency(snr, pattern.is_complex);

    Reading reading{Samples(size), Samples(size), Powers(size), state_};
    auto& [phase, delay] = reading.end;
    std::vector<Drift> phases;
    std::array<Sample, block_symbols> derotated;
    std::array<Sample, block_symbols> decided;
    for (int start = 0; start < size; start += block_symbols) {
        const int count = std::min(block_symbols, size - start);
        const double half = count / 2.0;
        Sample* symbols = &reading.symbols[start];
        excerpt.read_symbols(origin_, offset_of(start, delay.at(half)), count, symbols);
        scale(symbols, 1 / amplitude_, count);

        // An impulse or a stronger burst must not drag the filters away.
        const float allowed = 2 * (1 + noise_) * static_cast<float>(count);
        const float power = energy(symbols, count);
        const float weight = power <= allowed ? 1 : std::isfinite(power) ? allowed / power : 0;
        if (weight == 0) {
            std::fill_n(symbols, count, 0);
        }
        std::fill_n(&reading.weights[start], count, weight);

        const float trust = snr * weight;
        oscillate(derotated.data(), count, phase.value, phase.slope);
        multiply_conjugate(derotated.data(), symbols, derotated.data(), count);
        decide(decided.data(), derotated.data(), pattern, start, count, trust);
        const float sure = energy(&pattern.known[start], count);
        const float unsure = static_cast<float>(count) - sure;
        const float lateness = correlation(&derotated[1], decided.data(), count - 1).real() -
                               correlation(derotated.data(), &decided[1], count - 1).real();

        phase = phase.after(half, wander);
        phase.correct(2 * trust * correlation(derotated.data(), decided.data(), count).imag(),
                      2 * trust * (sure + efficiency.phase * unsure));
        phases.push_back(phase);
        phase = phase.after(half, wander);

        delay = delay.after(half, clock_wander);
        delay.correct(2 * trust * pulse_slope * lateness,
                      4 * trust * pulse_slope * pulse_slope * (sure + efficiency.delay * unsure));
        delay.slope = std::clamp(delay.slope, -largest_clock_offset, largest_clock_offset);
        delay = delay.after(half, clock_wander);
    }

    Drift later = phase;
    double later_time = size;
    for (auto block = static_cast<int>(phases.size()) - 1; block >= 0; --block) {
        const int start = block * block_symbols;
        const int count = std::min(block_symbols, size - start);
        const double time = start + count / 2.0;
        phases[block].smooth(later, later_time - time, wander);
        later = phases[block];
        later_time = time;
        oscillate(&reading.carrier[start], count, later.at(start - time), later.slope);
    }
    return reading;
}

bool Tracker::is_steady(const Reading& reading) const {
    constexpr int stretch = 4 * block_symbols;
    constexpr float widest_swing = 1.5F;
    const auto size = static_cast<int>(reading.symbols.size());
    for (int end = stretch; end <= size; end += stretch / 2) {
        const float swell =
            energy(&reading.symbols[end - stretch], stretch) / stretch / (1 + noise_);
        if (swell > widest_swing || swell < 1 / widest_swing) {
            return false;
        }
    }
    return true;
}

bool Tracker::is_weak() const { return noise_ > weak_noise; }

void Tracker::refit_for_fading(Reading& reading, Pattern pattern, double agility) const {
    const auto lead = static_cast<int>(lead_.size());
    Samples symbols = lead_;
    scale(symbols.data(), 1 / amplitude_, lead);
    symbols.insert(symbols.end(), reading.symbols.begin(), reading.symbols.end());
    pattern.known.insert(pattern.known.begin(), lead, 1);
    pattern.unknown.insert(pattern.unknown.begin(), lead, 0);
    const Fading fading = follow_fading(symbols, pattern, state_.phase.slope, noise_, agility);
    if (!std::isnormal(energy(fading.gains.data(), static_cast<int>(symbols.size())))) {
        return;
    }
    reading.carrier.assign(fading.gains.begin() + lead, fading.gains.end());
    std::fill(reading.weights.begin(), reading.weights.end(), 1);
    const double turned =
        state_.phase.value + fading.frequency * static_cast<double>(reading.symbols.size());
    reading.end.phase.value = turned + std::arg(fading.gains.back() * phasor(-turned));
    reading.end.phase.slope = fading.frequency;
}

Tracker::Reading Tracker::as_reading(Samples symbols) const {
    const std::size_t size = symbols.size();
    const double delay = state_.delay.value + clock_ * static_cast<double>(size);
    const State end = {doubtful_phase(0), doubtful_delay(delay, clock_)};
    return {std::move(symbols), Samples(size, 1), Powers(size, 1), end};
}

void Tracker::skip(const Reading& reading) {
    state_ = reading.end;
    passed_ += static_cast<std::int64_t>(reading.symbols.size());
    lead_.clear();
}

std::optional<Lesson> Tracker::advance(const Reading& reading, const Samples& sent,
                                       Excerpt&& excerpt) {
    const float old_amplitude = amplitude_;
    measure_levels(reading, sent);
    skip(reading);
    const auto size = static_cast<int>(sent.size());
    const int lead = std::min(size, lead_symbols);
    lead_.resize(lead);
    multiply_conjugate(lead_.data(), &reading.symbols[size - lead], &sent[size - lead], lead);
    scale(lead_.data(), old_amplitude, lead);
    if (size < preamble_symbols) {
        return std::nullopt;
    }
    const int count = std::min(size, lesson_symbols);
    Samples expected(count);
    multiply(expected.data(), &sent[size - count], &reading.carrier[size - count], count);
    scale(expected.data(),
          std::sqrt(static_cast<float>(size) / energy(reading.carrier.data(), size)), count);
    return Lesson{std::move(excerpt),
                  origin_,
                  offset_of(-count, state_.delay.at(-count / 2.0)),
                  amplitude_,
                  {sent.end() - count, sent.end()},
                  std::move(expected)};
}

void Tracker::measure_levels(const Reading& reading, const Samples& sent) {
    const auto size = static_cast<int>(sent.size());
    const auto count = static_cast<float>(size);
    Samples rest(size);
    multiply(rest.data(), sent.data(), reading.carrier.data(), size);
    Samples trusted(size);
    multiply(trusted.data(), rest.data(), reading.weights.data(), size);
    const float gain = correlation(reading.symbols.data(), trusted.data(), size).real() /
                       correlation(rest.data(), trusted.data(), size).real();
    std::transform(reading.symbols.begin(), reading.symbols.end(), rest.begin(), rest.begin(),
                   [gain](Sample received, Sample expected) { return received - gain * expected; });
    const float signal = gain * gain * energy(reading.carrier.data(), size) / count;
    const float share = energy(rest.data(), size) / (signal * count);
    if (share < visible_noise && share > own_errors) {
        cancel_carriers(rest.data(), size);
    }
    const float noise = std::max(energy(rest.data(), size) / count, least_noise * signal);
    // A section that was erased or drowned says nothing of the levels.
    if (gain <= 0 || !std::isnormal(noise / signal) ||
        !std::isnormal(amplitude_ * std::sqrt(signal))) {
        return;
    }
    const double unit = static_cast<double>(amplitude_) * amplitude_;
    signal_energy_ += unit * signal * size;
    noise_energy_ += unit * noise * size;
    amplitude_ *= std::sqrt(signal);
    // What drowned a part of this section will be gone in the next.
    noise_ =
        std::clamp(2 * quiet_level(local_means(powers_of(rest))), least_noise * signal, noise) /
        signal;
}

double Tracker::snr_db() const { return 10 * std::log10(signal_energy_ / noise_energy_); }

double Tracker::frequency() const {
    return (state_.phase.value - first_phase_) / static_cast<double>(passed_);
}

} // namespace fastpolar::modem
