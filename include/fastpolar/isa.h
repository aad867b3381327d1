// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The instruction sets, chosen at run time. All of them give the same bits.
#pragma once

#include <fastpolar/export.h>

#include <string>
#include <vector>

namespace fastpolar {

/// \brief The instruction sets that this build and this CPU both have, "generic" first.
///
/// "auto" takes the last, unless the environment variable FASTPOLAR_ISA names another.
FASTPOLAR_API std::vector<std::string> available_isas();

} // namespace fastpolar
