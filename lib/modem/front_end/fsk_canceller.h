// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/fft.h"
#include "modem/history.h"

#include <optional>

namespace fastpolar::modem {

/// Gives a second copy of a stream, less the bursts of a strong and narrow FSK neighbour.
///
/// Such a burst has a steady envelope. A filter follows its phase, and what is left when it is
/// subtracted has most of a weaker signal. That signal does lose something, so a receiver should
/// listen to both copies.
class FskCanceller {
public:
    /// The neighbour's band must be well under the symbol rate. The stream starts at `first`.
    /// Unless `wanted_memory` is 0, a signal that keeps its phase for so many samples is wanted,
    /// and is left alone.
    FskCanceller(int symbol_samples, std::int64_t first, int wanted_memory = 0);

    /// Returns the first new sample from which something was subtracted.
    std::optional<std::int64_t> proceed(const History& input);

    /// It lags the input by up to 256 symbols, and still needs the input from its end on.
    const History& output() const { return output_; }
    void forget_before(std::int64_t index) { output_.forget_before(index); }
    /// Nothing has been subtracted from here on.
    std::int64_t changed_until() const { return changed_until_; }

private:
    bool is_narrow_but_no_carrier(const Sample* frame) const;
    /// Under a Hann window. Empty if the frame has no neighbour.
    Samples neighbour_in(const Sample* frame);

    int symbol_samples_;
    int wanted_memory_;
    std::vector<float> window_;
    Fft forward_;
    Fft inverse_;
    Samples overlap_; ///< The last frame's neighbour, whose second half is yet to be subtracted.
    History output_;
    std::int64_t changed_until_ = 0;
};

} // namespace fastpolar::modem
