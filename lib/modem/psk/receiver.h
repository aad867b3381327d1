// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/front_end/fsk_canceller.h"
#include "modem/psk/burst.h"
#include "modem/psk/search.h"

#include <deque>
#include <list>

namespace fastpolar::modem {

/// Turns samples into packets. The search goes on during a burst, so that one which was cut short,
/// or was only noise, never hides the next.
class Receiver {
public:
    /// `sps` need not be whole. `max_offset` is the largest carrier offset to search for, in cycles
    /// a sample. The search always reaches `Detector::max_offset`. Throws std::invalid_argument for
    /// a bad argument.
    Receiver(const Code& code, Modulation modulation, double sps, const DecoderOptions& options,
             double max_offset = 0);

    /// Returns the bursts that these samples end. Samples that are NaN, infinite or too large to
    /// square count as zero.
    std::vector<Reception> receive(const Sample* samples, std::size_t count);

    /// No later reception starts before this.
    std::int64_t earliest_sample() const;

private:
    struct Reported {
        Detection detection;
        Bytes payload; ///< Empty for a failure.
    };

    void search();
    void admit(const Detection& detection);
    /// Whether another burst under way may yet bring out the same packet.
    bool has_hopeful_twin(const Burst& burst) const;
    /// Whether it is a late echo or an image of a packet that has come out.
    bool is_already_delivered(const Burst& burst) const;
    /// Whether a burst that has failed may be an echo or an image of one that has been reported, or
    /// that will be.
    bool is_counted_elsewhere(const Burst& burst) const;
    bool is_news(const Burst& burst, Outcome outcome) const;
    void forget_the_past();
    /// No later detection lies before this.
    std::int64_t earliest_new_point() const;
    void follow_bursts(std::vector<Reception>& ended);
    /// Those that `burst`'s outcome makes needless.
    void drop_others(const Burst& burst, Outcome outcome);
    /// Whether it is mirrored, and is no image of a burst that is about as strong.
    bool shows_a_swap(const Burst& burst) const;
    Reception report(const Burst& burst, Outcome outcome) const;
    std::int64_t first_sample_of(std::int64_t point, double delay) const;

    FrontEnd front_end_;
    Link link_;
    double max_offset_; ///< In cycles a sample of the front end's output.
    Search search_;
    FskCanceller canceller_;
    std::optional<Search> search_under_fsk_; ///< Only while there is a neighbour.
    std::deque<Reported> reported_;          ///< The last few bursts, which may be found again.
    std::list<Burst> bursts_;                ///< Under way.
};

} // namespace fastpolar::modem
