// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/psk/section.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int opening_symbols = preamble_symbols + header_symbols;
/// Short frames are gathered until a section has this many bits, enough to track the carrier on.
constexpr int least_section_bits = 512;

/// The arithmetic of the symbols after the header.
struct Body {
    Body(const Header& header, const Code& code)
        : symbol_bits(facts_of(header.modulation).bits_per_symbol),
          frame_symbols((code.n() + symbol_bits - 1) / symbol_bits),
          pilot_spacing(bits_between_pilots / symbol_bits) {}

    /// The symbols up to the end of this many frames. A pilot that follows is not counted.
    std::int64_t symbols_in(int frames) const {
        const std::int64_t data = std::int64_t{frames} * frame_symbols;
        return data + (data - 1) / pilot_spacing;
    }

    int symbol_bits;
    int frame_symbols;
    int pilot_spacing;
};

} // namespace

Section Section::opening() {
    Section section(0, 1, Modulation::bpsk);
    section.blank_.assign(preamble_levels.begin(), preamble_levels.end());
    Whitening whitening(0);
    for (int i = 0; i < header_symbols; ++i) {
        section.blank_.emplace_back(whitening.next());
        section.slots_.push_back(2 * (preamble_symbols + i));
    }
    return section;
}

Section Section::frames(const Header& header, const Code& code, int first_frame) {
    const Body body(header, code);
    const int n = code.n();
    const int frames =
        std::min((least_section_bits + n - 1) / n, frame_count(header, code) - first_frame);
    const std::int64_t first = body.symbols_in(first_frame);
    Section section(opening_symbols + first, frames, header.modulation);
    section.blank_.resize(body.symbols_in(first_frame + frames) - first);
    section.slots_.resize(static_cast<std::size_t>(frames) * n);

    // BPSK skips the imaginary parts.
    const int stride = 2 / body.symbol_bits;
    const float size = 1 / std::sqrt(static_cast<float>(body.symbol_bits));
    float* blank = parts(section.blank_.data());
    Whitening whitening(header_symbols + first * body.symbol_bits);
    for (int slot = 0, end = 2 * section.size(); slot < end; slot += stride) {
        blank[slot] = size * whitening.next();
    }
    // From one pilot or end of a frame to the next, bits lie in a row.
    int* slots = section.slots_.data();
    int symbol = 0;
    auto until_pilot = static_cast<int>(body.pilot_spacing - first % (body.pilot_spacing + 1));
    for (int done = 0; done < frames * n;) {
        if (until_pilot == 0) {
            until_pilot = body.pilot_spacing;
            ++symbol;
        }
        const int bits = std::min(n - done % n, until_pilot * body.symbol_bits);
        for (int i = 0; i < bits; ++i) {
            slots[done + i] = 2 * symbol + i * stride;
        }
        const int symbols = (bits + body.symbol_bits - 1) / body.symbol_bits;
        done += bits;
        symbol += symbols;
        until_pilot -= symbols;
    }
    return section;
}

Samples Section::symbols(const Bytes& coded) const {
    Samples result = blank_;
    for (std::size_t i = 0; i < slots_.size(); ++i) {
        parts(result.data())[slots_[i]] *= static_cast<float>(1 - 2 * coded[i]);
    }
    return result;
}

Pattern Section::pattern() const {
    Pattern result{blank_, Samples(blank_.size()), is_complex()};
    for (const int slot : slots_) {
        parts(result.known.data())[slot] = 0;
        parts(result.unknown.data())[slot] = std::abs(parts(blank_.data())[slot]);
    }
    return result;
}

std::vector<float> Section::llrs(const Samples& weighted) const {
    std::vector<float> result(slots_.size());
    std::transform(slots_.begin(), slots_.end(), result.begin(), [&](int slot) {
        return -4 * parts(blank_.data())[slot] * parts(weighted.data())[slot];
    });
    return result;
}

// Swapping conjugates every symbol, and turns it by a right angle that passes for the carrier's.
Section Section::mirrored() const {
    Section image = *this;
    std::transform(blank_.begin(), blank_.end(), image.blank_.begin(),
                   [](Sample symbol) { return std::conj(symbol); });
    return image;
}

bool Section::reveals_mirroring() const { return is_complex() && first_symbol_ == opening_symbols; }

std::int64_t symbol_count(const Header& header, const Code& code) {
    return opening_symbols + Body(header, code).symbols_in(frame_count(header, code));
}

} // namespace fastpolar::modem
