// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/mother_code.h"

#include <optional>

namespace fastpolar {

/// The bits by which the CRC shrinks the set of valid messages. Masks take some of them back.
double checking_bits(const CodeSpec& spec);

/// The mask, such as an RNTI, that makes a message with this syndrome valid, if the code has one.
std::optional<int> mask_of(const CodeSpec& spec, std::uint32_t syndrome);

/// Checks the codewords of a code with masks. So few bits of its CRC may be left that noise would
/// often pass, so a codeword must also lie closer to the frame than noise would to any.
class MaskedCrc {
public:
    MaskedCrc(const MotherCode& code, kernels::SoftType type);

    /// `frame` is as the kernels take it. It overwrites the codeword, and writes its message.
    bool passes(const kernels::BitKernels& kernels, const void* frame, Word* codeword,
                Word* message);
    /// Of the last codeword that passed.
    int mask() const { return mask_; }

private:
    template <class Soft>
    bool is_plausible(const Soft* frame);
    bool is_too_close_for_noise(double distance) const;

    const MotherCode& code_;
    const kernels::SoftType type_;
    const std::vector<int> positions_sent_;
    const double log_codewords_;
    Words codeword_;
    std::vector<float> magnitudes_;
    int mask_ = 0;
};

} // namespace fastpolar
