// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/mother_code.h"

#include "kernels/dispatch.h"

#include <algorithm>

namespace fastpolar {
namespace {

using namespace kernels::node;

int window_start_of(const std::vector<int>& sent) {
    const auto gap = [](int a, int b) { return b != a + 1; };
    if (std::adjacent_find(sent.begin(), sent.end(), gap) != sent.end()) {
        return -1;
    }
    return sent.empty() ? 0 : sent.front();
}

CrcSpec crc_as_sent(const CodeSpec& spec) {
    CrcSpec crc = spec.crc;
    crc.xor_out ^= spec.masks.empty() ? 0 : spec.masks.front();
    return crc;
}

/// The sources of each check, as a mask on u.
std::vector<Words> source_masks(const CodeSpec& spec) {
    std::vector<Words> masks;
    for (const ParityCheck& parity : spec.checks) {
        masks.push_back(zero_words(parity.position));
        for (const int source : parity.sources) {
            toggle_bit(masks.back().data(), source);
        }
    }
    return masks;
}

Words message_mask(const std::string& roles) {
    const int length = static_cast<int>(roles.size());
    Words mask = zero_words(length);
    for (int i = 0; i < length; ++i) {
        toggle_bit(mask.data(), i, roles[i] == rate1 || roles[i] == tracked ? 1 : 0);
    }
    return mask;
}

} // namespace

MotherCode::MotherCode(CodeSpec valid_spec)
    : spec(std::move(valid_spec)),
      segment_payload_bits((spec.payload_bits + spec.segments - 1) / spec.segments),
      segment_sent_bits(spec.sent.empty() ? spec.length : static_cast<int>(spec.sent.size())),
      message_bits(segment_payload_bits + spec.crc.width), window_start(window_start_of(spec.sent)),
      trellis(spec), roles(trellis.roles()), check_steps(trellis.kernel_steps()),
      crc(crc_as_sent(spec), segment_payload_bits, spec.filler_bits),
      message_positions_(message_mask(roles), spec.length), convolution_(spec),
      source_masks_(source_masks(spec)), two_passes_suffice_(two_passes_are_systematic()),
      coset_(coset_of_frozen_values()) {}

// They are if no frozen position lies between two message positions in the order of bit sets.
bool MotherCode::two_passes_are_systematic() const {
    constexpr std::uint8_t above = 1;
    constexpr std::uint8_t below = 2;
    std::vector<std::uint8_t> sees(spec.length);
    for (int i = 0; i < spec.length; ++i) {
        sees[i] = roles[i] == rate0 ? 0 : above | below;
    }
    for (int bit = 1; bit < spec.length; bit *= 2) {
        for (int i = bit; i < spec.length; i = (i + 1) | bit) {
            sees[i - bit] |= sees[i] & above;
            sees[i] |= sees[i - bit] & below;
        }
    }
    return std::none_of(spec.frozen.begin(), spec.frozen.end(),
                        [&](int i) { return sees[i] == (above | below); });
}

Words MotherCode::coset_of_frozen_values() const {
    if (std::count(spec.frozen_values.begin(), spec.frozen_values.end(), 1) == 0) {
        return {};
    }
    const Kernels& kernels = find_isa("generic").bits();
    Words coset = zero_words(spec.length);
    for (std::size_t i = 0; i < spec.frozen.size(); ++i) {
        toggle_bit(coset.data(), spec.frozen[i], spec.frozen_values[i]);
    }
    kernels.transform(coset.data(), spec.length, nullptr);
    if (spec.systematic) {
        // Of all words with these frozen values, take the one that leaves the message in sight.
        Words overlap = coset;
        for (int i = 0; i < words_for(spec.length); ++i) {
            overlap[i] &= message_positions_.mask()[i];
        }
        encode_systematic(kernels, overlap.data());
        toggle_words(coset.data(), overlap.data(), words_for(spec.length));
    }
    return coset;
}

void MotherCode::two_passes(const Kernels& kernels, Word* word) const {
    kernels.transform(word, spec.length, nullptr);
    kernels.transform(word, spec.length, message_positions_.mask());
}

// On other frozen sets two passes leave errors, but only at positions with fewer bits set than
// their cause. Encoding the errors in turn therefore ends within log2(N) rounds.
void MotherCode::encode_systematic(const Kernels& kernels, Word* word) const {
    if (two_passes_suffice_) {
        two_passes(kernels, word);
        return;
    }
    const int count = padded_words(spec.length);
    StackWords wanted;
    StackWords errors;
    std::copy_n(word, count, wanted.data);
    two_passes(kernels, word);
    while (true) {
        Word any = 0;
        for (int i = 0; i < count; ++i) {
            errors.data[i] = (word[i] ^ wanted.data[i]) & message_positions_.mask()[i];
            any |= errors.data[i];
        }
        if (any == 0) {
            return;
        }
        two_passes(kernels, errors.data);
        toggle_words(word, errors.data, count);
    }
}

void MotherCode::encode(const Kernels& kernels, const Word* message, Word* codeword) const {
    if (spec.message_order.empty()) {
        kernels.scatter(message_positions_.tables(), message, codeword);
    } else {
        StackWords ordered;
        std::fill_n(ordered.data, words_for(message_bits) + 1, 0);
        for (int i = 0; i < message_bits; ++i) {
            toggle_bit(ordered.data, i, bit_at(message, spec.message_order[i]));
        }
        kernels.scatter(message_positions_.tables(), ordered.data, codeword);
    }
    if (spec.systematic) {
        encode_systematic(kernels, codeword);
        return;
    }
    for (std::size_t i = 0; i < spec.checks.size(); ++i) {
        const int position = spec.checks[i].position;
        Word sum = 0;
        for (int word = 0; word < words_for(position); ++word) {
            sum ^= codeword[word] & source_masks_[i][word];
        }
        toggle_bit(codeword, position, __builtin_parityll(sum));
    }
    if (convolution_.is_needed()) {
        convolution_.apply(codeword);
    }
    kernels.transform(codeword, spec.length, nullptr);
}

const std::string& MotherCode::plan(Nodes nodes) const {
    const std::lock_guard lock(plans_mutex_);
    std::string& plan = plans_[nodes];
    if (plan.empty()) {
        plan = plan_tree(roles, nodes);
    }
    return plan;
}

void MotherCode::read_message(const Kernels& kernels, Word* codeword, Word* message) const {
    if (!spec.systematic) {
        kernels.transform(codeword, spec.length, nullptr);
        if (convolution_.is_needed()) {
            convolution_.undo(codeword);
        }
    }
    kernels.gather(message_positions_.tables(), codeword, message);
    if (!spec.message_order.empty()) {
        std::copy_n(message, words_for(message_bits), codeword);
        std::fill_n(message, words_for(message_bits), 0);
        for (int i = 0; i < message_bits; ++i) {
            toggle_bit(message, spec.message_order[i], bit_at(codeword, i));
        }
    }
}

} // namespace fastpolar
