// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/demodulator.h"
#include "modem/psk/repeats.h"
#include "modem/reception.h"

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
    Sampling sampling;
    Section opening = Section::opening();
    /// Whether the last packet came with I and Q swapped. Only QPSK can tell.
    bool is_mirrored = false;
    Repeats repeats = {};
};

/// The reception of one burst, from its detection to its payload.
class Burst {
public:
    Burst(const Detection& detection, const Link& link);

    /// Decodes the header, or on later calls as much of the body as has arrived. Call it again only
    /// while it says `waiting`, or `is_listening`.
    Outcome proceed(const History& input, Link& link);

    /// The same burst, to be followed from here on without its FSK neighbour.
    Burst under_fsk() const;

    /// Whether it has failed, and goes on only to keep its soft values.
    bool is_listening() const { return is_listening_; }
    /// Keeps those that it has.
    void stop_listening(Link& link);

    const Detection& detection() const { return detection_; }
    /// The first sample of the input that it still needs.
    std::int64_t next_sample() const { return demodulator_.next_sample(); }
    /// It is known once the header has been decoded.
    float amplitude() const { return demodulator_.tracker().amplitude(); }
    /// Es/N0.
    double snr_db() const { return demodulator_.tracker().snr_db(); }
    /// In cycles a symbol.
    double frequency() const {
        return (detection_.frequency + demodulator_.tracker().frequency()) / (2 * pi);
    }
    /// Whether its header has been decoded, and the body can follow.
    bool has_header() const { return section_.first_symbol() != 0; }
    const Header& header() const { return header_; }
    const Bytes& payload() const { return payload_; }
    /// The largest that a frame needed.
    int list_size() const { return list_size_; }
    bool is_mirrored() const { return demodulator_.is_mirrored(); }
    /// The last section's symbols, less the carrier, at an amplitude of about one.
    Samples constellation() const;

private:
    /// A section that has passed its CRCs.
    struct Decoded {
        Bytes coded;
        int list_size = 0;
    };

    Outcome read_header(const Link& link);
    Outcome read_frames(Link& link);
    Outcome finish(Link& link);
    /// Tries each of the demodulator's attempts. Leaves the one that passed in `attempt_`, or else
    /// the most likely. A burst that has failed already gets only one.
    std::optional<Decoded> demodulate(const Codec& codec, Payload format, std::uint8_t* out);
    std::optional<Decoded> combine(const Link& link, std::uint8_t* out) const;
    std::optional<Decoded> decode(const Llrs& llrs, const Codec& codec, Payload format,
                                  std::uint8_t* out) const;
    std::int64_t later_symbols(const Link& link) const;

    Detection detection_;
    Demodulator demodulator_;
    Demodulator::Attempt attempt_;
    Section section_; ///< The next.
    Header header_;
    int frames_done_ = 0;
    int list_size_ = 1;
    bool is_listening_ = false;
    Bytes bits_;
    Llrs llrs_; ///< Of the body so far.
    Bytes payload_;
};

} // namespace fastpolar::modem
