// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/burst.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// How the carrier may wander: as with common crystals, noisy ones, and good ones. A section that
/// fails is read again under the next, and the one that works is kept.
constexpr std::array<Wander, 3> wanders = {{{3e-5, 2e-9}, {1e-3, 3e-8}, {1e-6, 1e-12}}};
/// Noise fakes this much evidence in under one burst of 1000, and only if the burst is too weak.
constexpr float convincing_nats = 5;
/// A section may end later than foreseen by this share of its length, if the clocks differ.
constexpr double late_share = 1e-3;

} // namespace

Burst::Burst(const Detection& detection, const Link& link)
    : detection_(detection), baseband_(link.sps, detection), tracker_(detection),
      section_(link.opening), is_mirrored_(link.is_mirrored) {}

void Burst::begin_section(const Code& code) {
    section_ = Section::frames(header_, code, frames_done_);
    if (is_mirrored_) {
        section_.mirror();
    }
}

bool Burst::mirrors_for(const Samples& weighted) {
    if (!section_.is_complex() || frames_done_ > 0 ||
        !(section_.mirror_evidence(weighted) > convincing_nats)) {
        return false;
    }
    section_.mirror();
    is_mirrored_ = !is_mirrored_;
    return true;
}

std::optional<int> Burst::decode(const Excerpt& excerpt, const Codec& codec, Payload format,
                                 std::uint8_t* out) {
    const int frames = section_.frames();
    Bytes passed(frames);
    std::vector<std::uint16_t> list_sizes(frames);
    for (std::size_t attempt = 0; attempt < wanders.size(); ++attempt) {
        Tracker::Reading reading = tracker_.read(excerpt, section_, wanders[wander_]);
        Samples weighted = tracker_.weighted_symbols(reading);
        if (mirrors_for(weighted)) {
            reading = tracker_.read(excerpt, section_, wanders[wander_]);
            weighted = tracker_.weighted_symbols(reading);
        }
        codec.decoder.decode(section_.llrs(weighted).data(), frames,
                             {out, passed.data(), list_sizes.data(), format});
        if (std::count(passed.begin(), passed.end(), 0) == 0) {
            Bytes coded(section_.coded_bits());
            codec.encoder.encode(out, frames, coded.data(), format);
            tracker_.advance(reading, section_.symbols(coded));
            return *std::max_element(list_sizes.begin(), list_sizes.end());
        }
        wander_ = (wander_ + 1) % wanders.size();
    }
    return std::nullopt;
}

Outcome Burst::read_header(const Excerpt& excerpt, const Link& link) {
    tracker_.lock_on(excerpt);
    Header::Packed packed{};
    if (!decode(excerpt, link.header, Payload::packed, packed.data())) {
        return Outcome::no_header;
    }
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
    begin_section(code);
    return Outcome::waiting;
}

Outcome Burst::read_frames(const Excerpt& excerpt, const Link& link) {
    const Code& code = link.frames.encoder.code();
    const auto list_size = decode(excerpt, link.frames, Payload::bits,
                                  &bits_[static_cast<std::size_t>(frames_done_) * code.k()]);
    if (!list_size) {
        return Outcome::failed;
    }
    list_size_ = std::max(list_size_, *list_size);
    frames_done_ += section_.frames();
    if (frames_done_ < frame_count(header_, code)) {
        begin_section(code);
        return Outcome::waiting;
    }
    payload_ = checked_payload(header_, bits_).value_or(Bytes());
    return payload_.empty() ? Outcome::failed : Outcome::received;
}

Outcome Burst::proceed(const History& input, const Link& link) {
    Outcome outcome = Outcome::waiting;
    while (outcome == Outcome::waiting) {
        const std::int64_t end = tracker_.end_point(section_);
        if (baseband_.follow(input, end + std::lround(2 * late_share * section_.size())) < end) {
            break;
        }
        const Excerpt excerpt = baseband_.excerpt_from(tracker_.first_point());
        outcome =
            section_.first_symbol() == 0 ? read_header(excerpt, link) : read_frames(excerpt, link);
    }
    return outcome;
}

} // namespace fastpolar::modem
