// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <sstream>
#include <stdexcept>

namespace fastpolar {

/// Throws std::invalid_argument, made of the parts, unless the condition holds.
template <class... Parts>
void require(bool condition, const Parts&... parts) {
    if (!condition) {
        std::ostringstream message;
        (message << ... << parts);
        throw std::invalid_argument(message.str());
    }
}

constexpr bool is_power_of_two(int x) { return x > 0 && (x & (x - 1)) == 0; }

} // namespace fastpolar
