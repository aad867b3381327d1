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
    std::int64_t end() const { return first_ + static_cast<std::int64_t>(values_.size()); }
    const Sample* at(std::int64_t index) const { return values_.data() + (index - first_); }
    Sample* at(std::int64_t index) { return values_.data() + (index - first_); }

    /// Appends zeros, for the caller to overwrite.
    Sample* extend(int count) {
        values_.resize(values_.size() + count);
        return values_.data() + values_.size() - count;
    }

    Sample* append(const Sample* values, int count) {
        values_.insert(values_.end(), values, values + count);
        return values_.data() + values_.size() - count;
    }

    void forget_before(std::int64_t index) {
        index = std::min(index, end());
        // Waiting until half can go bounds the copying for each value.
        if (index - first_ > end() - index) {
            values_.erase(values_.begin(), values_.begin() + (index - first_));
            first_ = index;
        }
    }

private:
    Samples values_;
    std::int64_t first_;
};

} // namespace fastpolar::modem
