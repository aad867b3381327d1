// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/soft_output/exact_list.h"

#include <fastpolar/decoder.h>

#include <algorithm>
#include <array>
#include <optional>

namespace fastpolar {

/// What true LLRs say about one segment, once the code is taken into account.
class Posterior {
public:
    Posterior(const MotherCode& code, const kernels::BitKernels& kernels,
              const DecoderOptions& options);

    /// Returns the probability that a decoded message is right. If `out` is not null, it gets the
    /// a-posteriori LLR of each bit sent, in the convention of `llrs`.
    template <class T>
    double of(const T* llrs, const Word* message, float* out) {
        std::copy_n(llrs, received_.size(), received_.begin());
        return weigh(message, out);
    }

    /// The LLR of a bit that is surely zero.
    float sure_zero() const;

private:
    /// Probabilities given the frame, as multiples of exp(`log_unit`).
    struct Weights {
        double own;    ///< Of the decided word.
        double others; ///< Of all other valid words.
        double log_unit;

        double probability() const;
        double log_total() const;
    };

    double weigh(const Word* message, float* out);
    /// Takes the received values times `scale` as the LLRs, and fills `weights_`.
    Weights weigh_at(double scale);
    /// A scale below 1, if the decided word contradicts the LLRs more than true ones allow.
    std::optional<double> scale_if_too_large();
    void write_llrs(double scale, float* out) const;
    void encode_decided(const Word* message);
    void find_sign();
    void load_llrs(double scale);
    bool is_valid(Word* codeword);
    /// Counts a codeword's weight towards the values of its bits.
    void add(const Word* codeword, double weight);
    double log_probability_of(const Word* codeword) const;
    int position_of(std::size_t sent) const;
    /// -1 where the frozen values invert a bit of x.
    double sign_at(int position) const;

    const MotherCode& code_;
    const kernels::BitKernels& kernels_;
    const Positive positive_;
    ExactList list_;
    std::vector<double> received_;
    std::vector<double> magnitudes_; ///< Of the finite values in `received_`.
    double sign_of_one_ = 1;         ///< In `received_`.
    // These are of x, with the frozen bits at zero. Positive stands for one.
    std::vector<double> llrs_;
    std::vector<double> odds_;
    std::vector<std::array<double, 2>> weights_; ///< Of the words with a zero, and with a one.
    Words decided_;
    Words codeword_;
    Words scratch_;
    Words message_;
};

} // namespace fastpolar
