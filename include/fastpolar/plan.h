// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The planner, which prunes the decoder tree to nodes that can be decided at once.
#pragma once

#include <fastpolar/code.h>

#include <string>

namespace fastpolar {

/// The nodes that a plan may use. The paper is Sarkis et al., "Fast List Decoders for Polar Codes".
enum class Nodes {
    exact,     ///< The result of plain SC-list decoding.
    spc4,      ///< The paper's Dec-SPC-4: four candidates a rate-1 node, parity nodes of size 4.
    spc4_plus, ///< Dec-SPC-4+: also longer parity nodes, with eight candidates.
    none       ///< Plain SC-list decoding, a bit at a time.
};

/// \brief The Nodes that Python and the commands call `name`.
/// \param name "exact", "spc4", "spc4+" or "none".
/// \throws std::invalid_argument for any other name.
FASTPOLAR_API Nodes nodes_named(const std::string& name);

/// \brief The decoder tree in pre-order, a letter a node.
///
/// The letters are S split, 0 rate-0, 1 rate-1, R repetition, P single parity check, and for codes
/// with check bits C (a check) and T (a bit that checks depend on). F and K each stand before a
/// node of their own size: F if checks depend on it, and K if its frozen bits include checks.
///
/// \param roles A letter for each position of u: 0 frozen, 1 free, T or C. There must be a power of
/// two of them, up to 2^17.
/// \param nodes The nodes that the plan may use.
/// \throws std::invalid_argument for any other `roles`.
FASTPOLAR_API std::string plan_tree(const std::string& roles, Nodes nodes);

/// The same, for the positions of a code.
FASTPOLAR_API std::string plan_tree(const Code& code, Nodes nodes);

} // namespace fastpolar
