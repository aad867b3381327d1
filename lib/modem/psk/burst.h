// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/baseband.h"
#include "modem/psk/tracker.h"

#include <fastpolar/decoder.h>
#include <fastpolar/encoder.h>

namespace fastpolar::modem {

/// A decoder, and the encoder that gives back the symbols that it found.
struct Codec {
    Codec(const Code& code, const DecoderOptions& options)
        : encoder(code), decoder(code, options) {}

    Encoder encoder;
    Decoder decoder;
};

/// What all the bursts of a receiver share.
struct Link {
    Codec header;
    Codec frames;
    Modulation modulation;
    int sps;
    Section opening = Section::opening();
    /// Whether the last packet came with I and Q swapped. Only QPSK can tell.
    bool is_mirrored = false;
};

enum class Outcome : std::uint8_t {
    waiting,          ///< For more samples.
    no_header,        ///< Noise, most likely.
    other_version,    ///< Of the format.
    other_modulation, ///< Than the link's.
    failed,           ///< A CRC did.
    received
};

/// The reception of one burst, from its detection to its payload.
class Burst {
public:
    Burst(const Detection& detection, const Link& link);

    /// Decodes as much as has arrived. Call it again only while it says `waiting`.
    Outcome proceed(const History& input, const Link& link);

    const Detection& detection() const { return detection_; }
    /// The first sample of the input that it still needs.
    std::int64_t next_sample() const { return baseband_.next_sample(); }
    /// Es/N0.
    double snr_db() const { return tracker_.snr_db(); }
    /// In cycles a symbol.
    double frequency() const { return (detection_.frequency + tracker_.frequency()) / (2 * pi); }
    const Header& header() const { return header_; }
    const Bytes& payload() const { return payload_; }
    /// The largest that a frame needed.
    int list_size() const { return list_size_; }
    bool is_mirrored() const { return is_mirrored_; }

private:
    Outcome read_header(const Excerpt& excerpt, const Link& link);
    Outcome read_frames(const Excerpt& excerpt, const Link& link);
    void begin_section(const Code& code);
    /// Mirrors the first section of the body if its pilots ask for that.
    bool mirrors_for(const Samples& weighted);
    /// Returns the largest list that it took, or nothing if a frame fails.
    std::optional<int> decode(const Excerpt& excerpt, const Codec& codec, Payload format,
                              std::uint8_t* out);

    Detection detection_;
    Baseband baseband_;
    Tracker tracker_;
    Section section_; ///< The next.
    std::size_t wander_ = 0;
    bool is_mirrored_;
    Header header_;
    int frames_done_ = 0;
    int list_size_ = 1;
    Bytes bits_;
    Bytes payload_;
};

} // namespace fastpolar::modem
