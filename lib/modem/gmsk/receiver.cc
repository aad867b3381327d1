// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/gmsk/receiver.h"

#include "modem/array_math.h"
#include "modem/gmsk/pulse.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem::gmsk {
namespace {

/// This much silence takes the search past the end of a stream.
constexpr int closing_symbols = 320;

/// The canceller works at this many times our bit rate, which suits FSK neighbours of 2 to 10 times
/// our width. Utility meters are such.
constexpr double canceller_symbols = 32;

} // namespace

Receiver::Receiver(double sps, double max_offset, const DecoderOptions& options)
    : sps_(checked_sps(sps)), link_(sps, checked_offset(max_offset), options),
      front_end_(sps, 1, link_.spectra.next_input()), search_(link_.spectra) {
    if (const auto scale = static_cast<int>(std::lround(sps / canceller_symbols)); scale > 0) {
        canceller_.emplace(scale, link_.spectra.next_input(), static_cast<int>(sps / 4));
    }
}

const History& Receiver::cleaned(const Sample* samples, int count) {
    front_end_.take(samples, count);
    if (!canceller_) {
        front_end_.forget_before(link_.spectra.next_input());
        return front_end_.output();
    }
    canceller_->proceed(front_end_.output());
    front_end_.forget_before(canceller_->output().end());
    canceller_->forget_before(link_.spectra.next_input());
    return canceller_->output();
}

std::int64_t Receiver::earliest_sample() const {
    return std::llround(static_cast<double>(earliest_time()) * link_.spectra.decimation() -
                        2 * preamble_bits * sps_) -
           silence_added_;
}

void Receiver::proceed(const Sample* samples, std::size_t count, std::vector<Reception>& ended) {
    const FloatModeGuard guard;
    const std::size_t step = link_.spectra.frame_samples();
    for (std::size_t done = 0; done < count; done += step) {
        const History& input =
            cleaned(samples + done, static_cast<int>(std::min(step, count - done)));
        while (link_.spectra.proceed(input)) {
            for (const Detection& detection : search_.proceed(link_.spectra)) {
                traffic_.admit(detection);
            }
            traffic_.proceed(link_, ended);
        }
        link_.spectra.forget_before(earliest_time() - Excerpt::lead - Spectrogram::hop);
        traffic_.forget_before(earliest_time());
    }
}

std::vector<Reception> Receiver::counted_from_input(std::vector<Reception> ended) const {
    for (Reception& reception : ended) {
        reception.first_sample -= silence_added_;
    }
    return ended;
}

std::vector<Reception> Receiver::receive(const Sample* samples, std::size_t count) {
    std::vector<Reception> ended;
    proceed(samples, count, ended);
    return counted_from_input(std::move(ended));
}

std::vector<Reception> Receiver::finish() {
    const Samples silence(std::llround(closing_symbols * sps_));
    std::vector<Reception> ended;
    std::int64_t added = 0;
    while (added == 0 || !traffic_.is_empty()) {
        proceed(silence.data(), silence.size(), ended);
        added += static_cast<std::int64_t>(silence.size());
    }
    ended = counted_from_input(std::move(ended));
    silence_added_ += added;
    return ended;
}

} // namespace fastpolar::modem::gmsk
