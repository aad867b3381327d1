// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/moving_echoes.h"

#include "modem/array_math.h"
#include "modem/drift.h"

namespace fastpolar::modem {
namespace {

constexpr int echo_step = 16;
/// The filter sees this many symbols, with those of one step in the middle.
constexpr int filter_symbols = 128;
constexpr int margin = filter_symbols / 2;
/// The variance that a tap's slope gains in a symbol, as a share of the tap's power.
constexpr double tap_agility = 3e-7;
/// Of all the taps' power. A tap is expected to have at least this, so that a path can appear.
constexpr double least_tap_share = 0.004;
/// In symbols. A tap that passes through zero will soon have what its slope gives in this time.
constexpr double fade_symbols = 150;

/// One tap, with a Kalman filter on each of its parts.
class MovingTap {
public:
    MovingTap() = default;
    MovingTap(Sample first, double floor) : floor_(floor), power_(std::norm(first) + floor) {
        const double slope_variance = power_ / (fade_symbols * fade_symbols);
        parts_ = {Drift{first.real(), 0, power_ / 2, slope_variance},
                  Drift{first.imag(), 0, power_ / 2, slope_variance}};
    }

    Sample at(double symbols) const {
        return {static_cast<float>(parts_[0].at(symbols)),
                static_cast<float>(parts_[1].at(symbols))};
    }

    void step() {
        const double soon = std::norm(at(0)) + std::norm(at(fade_symbols) - at(0));
        power_ += 0.1 * (soon + floor_ - power_);
        for (Drift& part : parts_) {
            part = part.after(echo_step, {0, tap_agility * power_});
        }
    }

    /// Takes its share out of `rest`, which is what the taps leave unexplained of one step.
    void learn(Sample* rest, const Sample* sent, float noise) {
        const Sample before = at(0);
        const Sample miss = correlation(rest, sent, echo_step);
        const double information = 2 * energy(sent, echo_step) / noise;
        parts_[0].correct(2 * miss.real() / noise, information);
        parts_[1].correct(2 * miss.imag() / noise, information);
        take_out(rest, sent, at(0) - before);
    }

    static void take_out(Sample* rest, const Sample* sent, Sample tap) {
        for (int i = 0; i < echo_step; ++i) {
            rest[i] -= tap.real() * sent[i] + tap.imag() * Sample(-sent[i].imag(), sent[i].real());
        }
    }

private:
    std::array<Drift, 2> parts_;
    double floor_ = 0; ///< Of the power that it is expected to have.
    double power_ = 0;
};

class MovingChannel {
public:
    explicit MovingChannel(const Taps& first)
        : power_(energy(first[0].data(), 2 * echo_reach + 1)) {
        for (std::size_t late = 0; late < 2; ++late) {
            for (std::size_t i = 0; i < first[late].size(); ++i) {
                taps_[late][i] = {first[late][i], least_tap_share * power_};
            }
        }
    }

    /// From one step of points, and the symbols from `echo_reach` before it to as many after.
    void learn(const Sample* points, const Sample* sent) {
        float missed = 0;
        for (int late = 0; late < 2; ++late) {
            std::array<Sample, echo_step> rest;
            for (int i = 0; i < echo_step; ++i) {
                rest[i] = points[2 * i + late];
            }
            for (int i = 0; i <= 2 * echo_reach; ++i) {
                taps_[late][i].step();
                MovingTap::take_out(rest.data(), sent + 2 * echo_reach - i, taps_[late][i].at(0));
            }
            const float miss = energy(rest.data(), echo_step) / echo_step;
            for (int i = 0; i <= 2 * echo_reach; ++i) {
                taps_[late][i].learn(rest.data(), sent + 2 * echo_reach - i,
                                     std::max(miss, noise()));
            }
            missed += miss / 2;
        }
        noise_ += 0.3F * (std::min(missed, 4 * noise()) - noise_);
    }

    /// This many symbols after the middle of the last step.
    Taps at(double symbols) const {
        Taps taps;
        for (std::size_t late = 0; late < 2; ++late) {
            std::transform(taps_[late].begin(), taps_[late].end(), taps[late].begin(),
                           [=](const MovingTap& tap) { return tap.at(symbols); });
        }
        return taps;
    }

    float noise() const { return std::max(noise_, least_trusted_noise * power_) + least_power; }

private:
    std::array<std::array<MovingTap, 2 * echo_reach + 1>, 2> taps_;
    float power_;
    float noise_ = 0.1F * power_;
};

/// From the lesson's first symbol on, over the amplitude, with a margin of zeros on each side.
Samples points_of(const Lesson& lesson, int lead, const Excerpt& excerpt, int size) {
    Samples points(std::size_t{2} * (margin + lead + size + 2 * margin));
    for (int late = 0; late < 2; ++late) {
        Samples row = lesson.excerpt.symbols(lesson.origin, lesson.offset + late, lead);
        const Samples rest =
            excerpt.symbols(lesson.origin, lesson.offset + 2 * lead + late, size + echo_reach);
        row.insert(row.end(), rest.begin(), rest.end());
        for (std::size_t i = 0; i < row.size(); ++i) {
            points[2 * (margin + i) + late] = row[i] / lesson.amplitude;
        }
    }
    return points;
}

Taps first_taps(Lesson lesson) {
    constexpr std::size_t first_symbols = 128;
    lesson.expected.assign(lesson.sent.begin(), lesson.sent.begin() + first_symbols);
    return Equaliser(lesson).taps();
}

} // namespace

Samples follow_echoes(const Lesson& lesson, bool starts_with_lesson, const Excerpt& excerpt,
                      const Pattern& pattern) {
    const auto size = static_cast<int>(pattern.known.size());
    const auto known = static_cast<int>(lesson.sent.size());
    const int lead = starts_with_lesson ? 0 : known;
    const Samples points = points_of(lesson, lead, excerpt, size);
    Samples sent = lesson.sent;
    sent.resize(lead + size + echo_step);
    Samples symbols = sent;

    MovingChannel channel(first_taps(lesson));
    MmseFilter filter(2 * filter_symbols);
    for (int next = 2 * echo_reach + (known - 2 * echo_reach) % echo_step + echo_step;
         next < lead + size; next += echo_step) {
        const std::ptrdiff_t row = next - echo_reach - echo_step;
        channel.learn(&points[2 * (margin + row)], &sent[row - echo_reach]);
        if (next < known) {
            continue;
        }
        const float noise = filter.design(channel.at(echo_reach + echo_step), channel.noise());
        std::copy_n(&points[std::size_t{2} * (next + echo_step / 2)], 2 * filter_symbols,
                    filter.in());
        const Sample* equalised = filter.run() + 2 * margin - echo_step;
        const int count = std::min(echo_step, lead + size - next);
        for (int i = 0; i < count; ++i, equalised += 2) {
            symbols[next + i] = *equalised;
        }
        decide(&sent[next], &symbols[next], pattern, next - lead, count, 1 / noise);
    }
    return {symbols.begin() + lead, symbols.begin() + lead + size};
}

} // namespace fastpolar::modem
