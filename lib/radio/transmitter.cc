#include "radio/transmitter.h"

#include "core/require.h"
#include "radio/pulse.h"
#include "radio/section.h"

#include <volk/volk.h>

#include <algorithm>

namespace fastpolar::radio {
namespace {

constexpr std::size_t filter_taps = std::size_t{2} * pulse_reach;

} // namespace

Transmitter::Transmitter(const Code& code, Modulation modulation, int sps)
    : encoder_(code), modulation_(modulation), sps_(checked_sps(sps)) {
    for (int phase = 0; phase < sps; ++phase) {
        for (int age = pulse_reach - 1; age >= -pulse_reach; --age) {
            taps_.push_back(static_cast<float>(rms_amplitude * pulse(age + 1.0 * phase / sps)));
        }
    }
}

void Transmitter::check_length(std::size_t payload_bytes) {
    require(payload_bytes >= 1 && payload_bytes <= max_payload_bytes, "the payload has ",
            payload_bytes, " bytes; it must have from 1 to ", max_payload_bytes);
}

void Transmitter::start(const Bytes& payload) {
    check_length(payload.size());
    header_ = {format_version, modulation_, static_cast<int>(payload.size())};
    message_ = message_bits(header_, payload, encoder_.code());
    remaining_ = burst_samples(symbol_count(header_, encoder_.code()), sps_);
    next_frame_ = 0;
    oldest_ = 0;
    phase_ = 0;

    Bytes coded(header_symbols);
    header_encoder_.encode(header_.pack().data(), 1, coded.data(), Payload::packed);
    symbols_ = Section::opening().symbols(coded);
    symbols_.insert(symbols_.begin(), filter_taps - 1, 0);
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

std::int64_t Transmitter::read(Sample* out, std::int64_t room) {
    const std::int64_t count = std::min(room, remaining_);
    for (std::int64_t i = 0; i < count; ++i) {
        if (oldest_ + filter_taps > symbols_.size()) {
            const Samples more = next_symbols();
            symbols_.erase(symbols_.begin(), symbols_.end() - (filter_taps - 1));
            symbols_.insert(symbols_.end(), more.begin(), more.end());
            oldest_ = 0;
        }
        volk_32fc_32f_dot_prod_32fc(out + i, &symbols_[oldest_], &taps_[phase_ * filter_taps],
                                    filter_taps);
        if (++phase_ == sps_) {
            phase_ = 0;
            ++oldest_;
        }
    }
    remaining_ -= count;
    return count;
}

} // namespace fastpolar::radio
