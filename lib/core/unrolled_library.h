// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/backend.h"

#include <memory>
#include <string>

namespace fastpolar {

/// Decoders that `fastpolar generate` compiled, loaded for as long as the pointer lives. Throws
/// std::runtime_error unless the library was made for these kernels.
std::shared_ptr<const kernels::UnrolledSet> load_unrolled_library(const std::string& path);

} // namespace fastpolar
