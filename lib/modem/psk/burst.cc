// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/burst.h"

#include "modem/array_math.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// A byte and the packet's CRC, uncoded, in QPSK.
constexpr int shortest_body_symbols = 20;
/// A shorter CRC would often pass a section that echoes have spoilt.
constexpr int trusted_crc_bits = 16;
/// An attempt that allows the carrier more freedom also fits the noise a little better.
constexpr float clearly_stronger = 1.3F;
constexpr float certain_llr = 8;

float strength_of(const Llrs& llrs) {
    float sum = 0;
    for (const float llr : llrs) {
        sum += std::abs(llr);
    }
    return sum;
}

Llrs as_certain(const Bytes& coded) {
    Llrs llrs(coded.size());
    std::transform(coded.begin(), coded.end(), llrs.begin(),
                   [](std::uint8_t bit) { return certain_llr * level_of(bit != 0); });
    return llrs;
}

/// Packets may differ in one frame only. Frames that are too short to judge are taken together.
bool agrees_throughout(const Llrs& llrs, const Llrs& certain, int frames) {
    const std::size_t pieces = std::clamp<std::size_t>(llrs.size() / 128, 1, frames);
    const std::size_t size = llrs.size() / pieces;
    for (std::size_t first = 0; first + size <= llrs.size(); first += size) {
        if (!agrees(&llrs[first], &certain[first], size)) {
            return false;
        }
    }
    return true;
}

} // namespace

Burst::Burst(const Detection& detection, const Link& link)
    : detection_(detection), demodulator_(detection, link.sampling, link.is_mirrored),
      section_(link.opening) {}

std::optional<Burst::Decoded> Burst::decode(const Llrs& llrs, const Codec& codec, Payload format,
                                            std::uint8_t* out) const {
    const int frames = section_.frames();
    Bytes passed(frames);
    std::vector<std::uint16_t> list_sizes(frames);
    codec.decoder.decode(llrs.data(), frames, {out, passed.data(), list_sizes.data(), format});
    if (std::count(passed.begin(), passed.end(), 0) != 0) {
        return std::nullopt;
    }
    Bytes coded(section_.coded_bits());
    codec.encoder.encode(out, frames, coded.data(), format);
    return Decoded{std::move(coded), *std::max_element(list_sizes.begin(), list_sizes.end())};
}

std::optional<Burst::Decoded> Burst::demodulate(const Codec& codec, Payload format,
                                                std::uint8_t* out) {
    attempt_.llrs.clear();
    while (auto attempt = demodulator_.next_attempt()) {
        auto decoded = decode(attempt->llrs, codec, format, out);
        if (decoded || attempt_.llrs.empty() || attempt->is_equalised != attempt_.is_equalised ||
            strength_of(attempt->llrs) > clearly_stronger * strength_of(attempt_.llrs)) {
            attempt_ = std::move(*attempt);
        }
        if (decoded || is_listening_) {
            return decoded;
        }
    }
    return std::nullopt;
}

std::optional<Burst::Decoded> Burst::combine(const Link& link, std::uint8_t* out) const {
    const Llrs& own = attempt_.llrs;
    for (const Llrs& sum : link.repeats.sums_for(header_, llrs_.size(), own)) {
        auto decoded = decode(sum, link.frames, Payload::bits, out);
        if (decoded && agrees_throughout(own, as_certain(decoded->coded), section_.frames())) {
            return decoded;
        }
    }
    return std::nullopt;
}

Outcome Burst::read_header(const Link& link) {
    Header::Packed packed{};
    const auto decoded = demodulate(link.header, Payload::packed, packed.data());
    if (!decoded) {
        return Outcome::no_header;
    }
    demodulator_.advance(attempt_, decoded->coded);
    header_ = Header::unpack(packed);
    if (header_.version != format_version) {
        return Outcome::other_version;
    }
    if (header_.payload_bytes < 1 || header_.payload_bytes > max_payload_bytes) {
        return Outcome::no_header;
    }
    if (header_.modulation != link.modulation) {
        return Outcome::other_modulation;
    }
    const Code& code = link.frames.encoder.code();
    bits_.resize(static_cast<std::size_t>(frame_count(header_, code)) * code.k());
    section_ = Section::frames(header_, code, 0);
    return Outcome::waiting;
}

Outcome Burst::read_frames(Link& link) {
    const Code& code = link.frames.encoder.code();
    if (code.spec().crc.width < trusted_crc_bits && frames_done_ == 0) {
        demodulator_.finds_echoes();
    }
    std::uint8_t* out = &bits_[static_cast<std::size_t>(frames_done_) * code.k()];
    auto decoded = demodulate(link.frames, Payload::bits, out);
    if (!decoded && !is_listening_) {
        decoded = combine(link, out);
    }
    if (decoded) {
        demodulator_.advance(attempt_, decoded->coded);
        list_size_ = std::max(list_size_, decoded->list_size);
    } else {
        demodulator_.skip(attempt_);
    }
    if (llrs_.size() < Repeats::longest) {
        const Llrs llrs = decoded ? as_certain(decoded->coded) : attempt_.llrs;
        llrs_.insert(llrs_.end(), llrs.begin(), llrs.end());
    }
    const bool fails_now = !decoded && !is_listening_;
    is_listening_ |= !decoded;
    frames_done_ += section_.frames();
    const bool is_over = frames_done_ == frame_count(header_, code);
    if (is_listening_ && (is_over || llrs_.size() >= Repeats::longest)) {
        stop_listening(link);
        return fails_now ? Outcome::failed : Outcome::kept;
    }
    if (is_over) {
        return finish(link);
    }
    section_ = Section::frames(header_, code, frames_done_);
    return fails_now ? Outcome::failed : Outcome::waiting;
}

Outcome Burst::finish(Link& link) {
    payload_ = checked_payload(header_, bits_).value_or(Bytes());
    if (payload_.empty()) {
        return Outcome::failed;
    }
    link.repeats.forget(header_, llrs_);
    link.is_mirrored = is_mirrored();
    return Outcome::received;
}

Burst Burst::under_fsk() const {
    Burst twin = *this;
    twin.detection_.is_under_fsk = true;
    return twin;
}

void Burst::stop_listening(Link& link) {
    link.repeats.keep(header_, std::move(llrs_));
    is_listening_ = false;
}

std::int64_t Burst::later_symbols(const Link& link) const {
    return section_.first_symbol() == 0 ? shortest_body_symbols
                                        : symbol_count(header_, link.frames.encoder.code()) -
                                              section_.first_symbol() - section_.size();
}

Outcome Burst::proceed(const History& input, Link& link) {
    Outcome outcome = Outcome::waiting;
    while (outcome == Outcome::waiting &&
           demodulator_.takes(input, section_, later_symbols(link))) {
        if (!has_header()) {
            return read_header(link);
        }
        outcome = read_frames(link);
    }
    return outcome;
}

Samples Burst::constellation() const {
    const Tracker::Reading& reading = attempt_.reading;
    const auto size = static_cast<int>(reading.symbols.size());
    Samples symbols(size);
    multiply_conjugate(symbols.data(), reading.symbols.data(), reading.carrier.data(), size);
    scale(symbols.data(), static_cast<float>(size) / energy(reading.carrier.data(), size), size);
    return symbols;
}

} // namespace fastpolar::modem
