// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/fft.h"
#include "modem/history.h"

#include <deque>

namespace fastpolar::modem::gmsk {

/// A narrow part of the band, without carriers.
struct Channel {
    Samples samples; ///< Their energy is at most 1, so that powers stay in range at any gain.
    float unit = 1;  ///< What they were divided by.
};

/// The recent spectra of a wide stream, from which any narrow channel can be cut afterwards.
///
/// Frames last about 64 symbols, are under a Hann window, and overlap by half, so they add up to
/// the stream. A channel is `channel_bins` of each, which gives it 2 to 2.5 samples a symbol.
/// Those samples are the receiver's clock: frame f starts at f * hop.
class Spectrogram {
public:
    static constexpr int channel_bins = 128;
    static constexpr int hop = channel_bins / 2;
    /// Bins that it keeps beyond the search, for channels and for the noise floor.
    static constexpr int margin_bins = 544;

    /// `sps` is that of the input, and `max_offset` is in cycles an input sample.
    Spectrogram(double sps, double max_offset);

    /// In a channel.
    double sps() const { return sps_; }
    /// Input samples for each sample of a channel.
    double decimation() const { return 1.0 * frame_samples() / channel_bins; }
    int frame_samples() const { return forward_.size(); }
    /// The search reaches this far from zero.
    int side_bins() const { return side_bins_; }

    /// Takes one more frame, if the input has it. The input starts at `next_input()`.
    bool proceed(const History& input);
    std::int64_t next_input() const { return next_frame() * (frame_samples() / 2); }
    /// A channel's samples are known up to here.
    std::int64_t end() const { return next_frame() * hop; }
    void forget_before(std::int64_t time);

    /// The frame's bin at zero frequency, with the others around it.
    const Sample* bins_of(std::int64_t frame) const;

    /// The channel around a bin. It has `hops` * `hop` samples from the start of a frame on. What
    /// is not known counts as silence.
    Channel channel(int bin, std::int64_t first_frame, int hops);

private:
    std::int64_t next_frame() const {
        return first_frame_ + static_cast<std::int64_t>(frames_.size());
    }

    Fft forward_;
    Fft inverse_{channel_bins, Fft::Direction::inverse};
    double sps_;
    int side_bins_;
    std::vector<float> window_;
    std::vector<float> filter_; ///< Over a channel's bins, with zero frequency in the middle.
    std::deque<Samples> frames_;
    std::int64_t first_frame_ = -1;
};

} // namespace fastpolar::modem::gmsk
