// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/transmitter.h"

#include "core/require.h"
#include "modem/psk/pulse.h"
#include "modem/psk/section.h"
#include "modem/sending.h"

#include <algorithm>

namespace fastpolar::modem {
namespace {

constexpr int filter_taps = 2 * pulse_reach;

} // namespace

Transmitter::Transmitter(const Code& code, Modulation modulation, int sps, int pad_to)
    : encoder_(code), modulation_(modulation), sps_(checked_sps(sps)),
      pad_to_(checked_padding(pad_to)), filters_(sps) {
    for (int phase = 0; phase < sps; ++phase) {
        for (int i = 0; i < filter_taps; ++i) {
            const double time = pulse_reach - 1 - i + 1.0 * phase / sps;
            filters_[phase].push_back({i, static_cast<float>(rms_amplitude * pulse(time))});
        }
    }
}

void Transmitter::check_length(std::size_t payload_bytes) {
    require(payload_bytes >= 1 && payload_bytes <= max_payload_bytes, "the payload has ",
            payload_bytes, " bytes; it must have from 1 to ", max_payload_bytes);
}

std::int64_t Transmitter::samples_for(int payload_bytes) const {
    const Header header = {format_version, modulation_, payload_bytes};
    return padded(burst_samples(symbol_count(header, encoder_.code()), sps_), pad_to_);
}

void Transmitter::start(const Bytes& payload) {
    check_length(payload.size());
    header_ = {format_version, modulation_, static_cast<int>(payload.size())};
    message_ = message_bits(header_, payload, encoder_.code());
    remaining_ = samples_for(header_.payload_bytes);
    next_frame_ = 0;
    symbols_.assign(filter_taps - 1, 0);

    Bytes coded(header_symbols);
    header_encoder_.encode(header_.pack().data(), 1, coded.data(), Payload::packed);
    shape(Section::opening().symbols(coded));
}

Samples Transmitter::next_symbols() {
    const Code& code = encoder_.code();
    if (next_frame_ == frame_count(header_, code)) {
        return Samples(filter_taps);
    }
    const Section section = Section::frames(header_, code, next_frame_);
    Bytes coded(section.coded_bits());
    encoder_.encode(&message_[static_cast<std::size_t>(next_frame_) * code.k()], section.frames(),
                    coded.data());
    next_frame_ += section.frames();
    return section.symbols(coded);
}

void Transmitter::shape(const Samples& symbols) {
    symbols_.erase(symbols_.begin(), symbols_.end() - (filter_taps - 1));
    symbols_.insert(symbols_.end(), symbols.begin(), symbols.end());
    samples_.resize(symbols.size() * sps_);
    samples_read_ = 0;
    Samples row(symbols.size());
    for (int phase = 0; phase < sps_; ++phase) {
        weighted_sum(row.data(), symbols_.data(), filters_[phase], static_cast<int>(row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            samples_[i * sps_ + phase] = row[i];
        }
    }
}

std::int64_t Transmitter::read(Sample* out, std::int64_t room) {
    const std::int64_t count = std::min(room, remaining_);
    for (const Sample* end = out + count; out != end;) {
        if (samples_read_ == samples_.size()) {
            shape(next_symbols());
        }
        const std::size_t run = std::min<std::size_t>(end - out, samples_.size() - samples_read_);
        out = std::copy_n(&samples_[samples_read_], run, out);
        samples_read_ += run;
    }
    remaining_ -= count;
    return count;
}

} // namespace fastpolar::modem
