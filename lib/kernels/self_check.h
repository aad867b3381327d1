// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/backend.h"

namespace fastpolar::kernels {

/// Whether a back end turns one noisy frame into the same lists as the generic one does, with each
/// of its int8 list decoders. It takes about a millisecond.
bool agrees_with_generic(const Backend& backend);

} // namespace fastpolar::kernels
