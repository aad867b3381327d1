// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/samples.h"

#include <algorithm>

namespace fastpolar::modem {

/// The recent past of a stream, by each value's index in the whole stream.
class History {
public:
    explicit History(std::int64_t first = 0) : first_(first) {}

    std::int64_t first() const { return first_; }
    /// The index of the first value that is yet to come.
    std::int64_t end() const { return first_ + static_cast<std::int64_t>(parts_.size() / 2); }
    const Sample* at(std::int64_t index) const {
        return reinterpret_cast<const Sample*>(parts_.data()) + (index - first_);
    }
    Sample* at(std::int64_t index) {
        return reinterpret_cast<Sample*>(parts_.data()) + (index - first_);
    }

    /// Appends zeros, for the caller to overwrite.
    Sample* extend(int count) {
        parts_.resize(parts_.size() + std::size_t{2} * count);
        return at(end() - count);
    }

    Sample* append(const Sample* values, int count) {
        parts_.insert(parts_.end(), parts(values), parts(values + count));
        return at(end() - count);
    }

    void forget_before(std::int64_t index) {
        index = std::min(index, end());
        // Waiting until half can go bounds the copying for each value.
        if (index - first_ > end() - index) {
            parts_.erase(parts_.begin(), parts_.begin() + 2 * (index - first_));
            first_ = index;
        }
    }

private:
    std::vector<float> parts_; ///< A vector clears and copies floats far faster than samples.
    std::int64_t first_;
};

} // namespace fastpolar::modem
