// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/mother_code.h"
#include "core/require.h"

#include <fastpolar/plan.h>

#include <algorithm>
#include <functional>

namespace fastpolar {
namespace {

/// These bound the time that it takes to prepare a code.
constexpr int max_checks_times_length = 1 << 24;
constexpr int max_convolved_length = 4096;
constexpr int max_taps = 64;
constexpr int max_filler_bits = 32;
constexpr int max_mask_bits = 16;
constexpr int max_segments = 16;

void require_within(const std::vector<int>& positions, int count, const char* what) {
    for (const int position : positions) {
        require(position >= 0 && position < count, what, " ", position, " is outside 0 to ",
                count - 1);
    }
}

/// Marks positions as taken, and refuses those that were.
void take(std::vector<bool>& taken, const std::vector<int>& positions, const char* what) {
    require_within(positions, static_cast<int>(taken.size()), what);
    for (const int position : positions) {
        require(!taken[position], what, " ", position, " is given twice");
        taken[position] = true;
    }
}

void validate_crc(const CrcSpec& crc) {
    require(crc.width >= 0 && crc.width <= 32, "the CRC's width is ", crc.width,
            "; it must be from 0 to 32");
    require((Word{crc.poly | crc.init | crc.xor_out} >> crc.width) == 0,
            "the CRC's poly, init and xor_out must fit its ", crc.width, " bits");
    require(crc.width == 0 || crc.poly % 2 == 1, "the CRC's poly is ", crc.poly,
            "; it must be odd");
}

void validate_checks(const CodeSpec& spec, std::vector<bool>& taken) {
    const std::size_t most = max_checks_times_length / spec.length;
    require(spec.checks.size() <= most, "there are ", spec.checks.size(),
            " parity checks; the most at this length is ", most);
    require(spec.checks.empty() || !spec.systematic, "a systematic code cannot have check bits");
    for (const ParityCheck& check : spec.checks) {
        take(taken, {check.position}, "check position");
    }
    for (const ParityCheck& check : spec.checks) {
        require_within(check.sources, check.position, "check source");
        for (const int source : check.sources) {
            require(!taken[source], "check source ", source, " is not a message position");
        }
    }
}

void validate_convolution(const CodeSpec& spec) {
    const std::vector<std::uint8_t>& taps = spec.convolution;
    if (taps.empty()) {
        return;
    }
    require(taps.size() >= 2 && taps.size() <= max_taps && taps.front() == 1 && taps.back() == 1 &&
                *std::max_element(taps.begin(), taps.end()) == 1,
            "the convolution must have from 2 to ", max_taps, " bits, with a 1 first and last");
    require(!spec.systematic && spec.checks.empty(),
            "a code with a convolution can neither be systematic nor have parity checks");
    require(spec.length <= max_convolved_length, "a code with a convolution has a length of ",
            spec.length, "; the most is ", max_convolved_length);
    std::vector<bool> taken(spec.length);
    take(taken, spec.shortened, "shortened position");
    require(std::is_sorted(taken.begin(), taken.end()),
            "a code with a convolution can shorten only its last positions");
}

void validate_masks(const CodeSpec& spec) {
    const int most = std::min(spec.crc.width, max_mask_bits);
    require(spec.mask_bits >= 0 && spec.mask_bits <= most, "mask_bits is ", spec.mask_bits,
            "; with this CRC it must be from 0 to ", most);
    require(spec.mask_bits > 0 || spec.masks.empty(), "there are masks, but mask_bits is 0");
    require(spec.mask_bits == 0 || spec.segments == 1, "with mask_bits, a code has one segment");
    require_within(spec.masks, 1 << spec.mask_bits, "in masks, the mask");
    require(std::adjacent_find(spec.masks.begin(), spec.masks.end(), std::greater_equal<>()) ==
                spec.masks.end(),
            "the masks must rise");
}

void validate_positions(const CodeSpec& spec) {
    std::vector<bool> taken(spec.length);
    take(taken, spec.frozen, "frozen position");
    validate_checks(spec, taken);
    const int message_bits =
        (spec.payload_bits + spec.segments - 1) / spec.segments + spec.crc.width;
    const auto free = std::count(taken.begin(), taken.end(), false);
    require(free == message_bits, "payload and CRC need ", message_bits, " positions, but ", free,
            " are not frozen");

    require(spec.frozen_values.empty() || spec.frozen_values.size() == spec.frozen.size(),
            "there are ", spec.frozen_values.size(), " frozen values for ", spec.frozen.size(),
            " frozen positions");
    for (const int value : spec.frozen_values) {
        require(value <= 1, "frozen value ", value, " is not 0 or 1");
    }
    require(spec.message_order.empty() ||
                static_cast<int>(spec.message_order.size()) == message_bits,
            "the message order has ", spec.message_order.size(), " entries for ", message_bits,
            " bits");
    std::vector<bool> ordered(message_bits);
    take(ordered, spec.message_order, "message bit");
}

// A bit of x is the sum of the bits of u whose positions have all its position's bits set.
void validate_shortening(const CodeSpec& spec) {
    std::vector<bool> varies(spec.length, true);
    for (const int position : spec.frozen) {
        varies[position] = false;
    }
    for (int bit = 1; bit < spec.length; bit *= 2) {
        for (int i = bit; i < spec.length; i = (i + 1) | bit) {
            varies[i - bit] = varies[i - bit] || varies[i];
        }
    }
    require_within(spec.shortened, spec.length, "shortened position");
    for (const int position : spec.shortened) {
        require(!varies[position], "position ", position,
                " cannot be shortened: the frozen bits do not fix it");
    }
}

CodeSpec validated(CodeSpec spec) {
    using kernels::max_length;
    require(is_power_of_two(spec.length) && spec.length >= kernels::min_length &&
                spec.length <= max_length,
            "the mother length is ", spec.length, "; it must be a power of two from ",
            kernels::min_length, " to ", max_length);
    require(spec.segments >= 1 && spec.segments <= max_segments, "there are ", spec.segments,
            " segments; there must be from 1 to ", max_segments);
    require(spec.payload_bits >= spec.segments && spec.payload_bits <= max_length,
            "the payload has ", spec.payload_bits, " bits; it must have from ", spec.segments,
            " to ", max_length);
    const std::size_t sent = spec.sent.empty() ? spec.length : spec.sent.size();
    require(spec.padding_bits >= 0 && sent * spec.segments + spec.padding_bits <= max_length,
            "a frame can send at most ", max_length, " bits");
    require_within(spec.sent, spec.length, "sent position");
    validate_crc(spec.crc);
    require(spec.filler_bits >= 0 && spec.filler_bits <= max_filler_bits, "filler_bits is ",
            spec.filler_bits, "; it must be from 0 to ", max_filler_bits);
    validate_masks(spec);
    validate_positions(spec);
    validate_shortening(spec);
    validate_convolution(spec);
    return spec;
}

} // namespace

Code::Code(CodeSpec spec) : mother_(std::make_shared<MotherCode>(validated(std::move(spec)))) {}

int Code::n() const { return mother_->segment_sent_bits * spec().segments + spec().padding_bits; }

int Code::k() const { return spec().payload_bits; }

const CodeSpec& Code::spec() const { return mother_->spec; }

std::string plan_tree(const Code& code, Nodes nodes) { return code.mother().plan(nodes); }

} // namespace fastpolar
