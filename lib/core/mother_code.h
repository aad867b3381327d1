// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/bit_selection.h"
#include "core/check_trellis.h"
#include "core/convolution.h"
#include "core/crc.h"

#include <fastpolar/plan.h>

#include <map>
#include <mutex>
#include <string>

namespace fastpolar {

/// Maps one segment's message to the power-of-two codeword and back, with the frozen bits at zero.
/// Other frozen values add `coset()` to every codeword.
class MotherCode {
    using Kernels = kernels::BitKernels;

public:
    /// Takes a specification that has been validated.
    explicit MotherCode(CodeSpec valid_spec);

    void encode(const Kernels& kernels, const Word* message, Word* codeword) const;
    /// Overwrites the codeword.
    void read_message(const Kernels& kernels, Word* codeword, Word* message) const;

    /// The decoder tree, which is planned once for all the decoders of this code.
    const std::string& plan(Nodes nodes) const;

    const CodeSpec spec;
    const int segment_payload_bits;
    const int segment_sent_bits;
    const int message_bits;
    /// Where the bits sent are one run of the codeword, its start; otherwise -1.
    const int window_start;
    const CheckTrellis trellis;
    const std::string& roles; ///< The trellis's.
    const std::vector<std::uint8_t> check_steps;
    const Crc crc;

    /// Empty if the frozen values are zeros.
    const Words& coset() const { return coset_; }

private:
    void encode_systematic(const Kernels& kernels, Word* word) const;
    void two_passes(const Kernels& kernels, Word* word) const;
    bool two_passes_are_systematic() const;
    Words coset_of_frozen_values() const;

    BitSelection message_positions_;
    Convolution convolution_;
    std::vector<Words> source_masks_;
    bool two_passes_suffice_;
    Words coset_;
    mutable std::mutex plans_mutex_;
    mutable std::map<Nodes, std::string> plans_;
};

} // namespace fastpolar
