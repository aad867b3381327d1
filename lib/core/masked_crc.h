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
/// often pass, so a codeword must also lie closer to the frame than noise would to any, and must
/// not be the mere neighbour of a word that was sent.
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
    bool is_neighbour_of_another(double distance);
    /// Successive cancellation of one node, which breaks each frozen bit that the frame firmly
    /// contradicts. It returns the number of those.
    int find_rival(int start, int size);

    const MotherCode& code_;
    const kernels::SoftType type_;
    const std::vector<int> positions_sent_;
    const double codeword_bits_; ///< The logarithm to base 2 of the number of valid codewords.
    /// `find_rival` breaks only frozen bits whose row of the polar matrix has this weight or more.
    /// It is half that of the lightest row in use, as codes of a similar size use no lighter one.
    const int least_weight_to_break_;
    Words codeword_;
    /// Soft values with their signs changed where the codeword has a one. Those of a node of s
    /// positions lie at [s, 2s), and the frame's at the end.
    std::vector<float> agreements_;
    std::vector<std::uint8_t> rival_; ///< A one where it differs from the codeword.
    float mean_magnitude_ = 0;
    std::vector<float> magnitudes_;
    int mask_ = 0;
};

} // namespace fastpolar
