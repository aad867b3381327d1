// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/psk/decisions.h"
#include "modem/psk/equaliser.h"

namespace fastpolar::modem {

/// Equalises a section whose paths each fade in their own way. It goes a few symbols at a time:
/// their soft decisions update the taps, and the taps are then foreseen for the next few.
///
/// The section follows the lesson's symbols, or starts with them if `starts_with_lesson`. The
/// result has no carrier, and a gain of one.
Samples follow_echoes(const Lesson& lesson, bool starts_with_lesson, const Excerpt& excerpt,
                      const Pattern& pattern);

} // namespace fastpolar::modem
