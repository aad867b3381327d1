// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/require.h"
#include "kernels/backend.h"

#include <fastpolar/plan.h>

#include <algorithm>
#include <string_view>

namespace fastpolar {
namespace {

using namespace kernels::node;

bool all_are(std::string_view roles, char role) {
    return roles.find_first_not_of(role) == std::string_view::npos;
}

// With paths in lanes a leaf always costs less than its two children, so the cheapest plan takes
// the largest leaf that fits.
char node_for(std::string_view roles, Nodes nodes) {
    const std::size_t size = roles.size();
    if (size == 1) {
        return roles[0];
    }
    const std::size_t last_check = roles.rfind(check);
    if (last_check == std::string_view::npos) {
        if (roles.find(tracked) != std::string_view::npos) {
            return followed;
        }
    } else if (size <= kernels::max_coset_node &&
               roles.find_first_of(std::string{rate1, tracked}) > last_check) {
        return coset;
    }
    if (nodes == Nodes::none) {
        return split;
    }
    if (all_are(roles.substr(0, size - 1), rate0) && roles.back() != check) {
        return roles.back() == rate0 ? rate0 : repetition;
    }
    if (size <= kernels::max_open_node && all_are(roles.substr(1), rate1)) {
        if (roles[0] == rate1) {
            return rate1;
        }
        if (roles[0] == rate0 && (size == 4 || nodes != Nodes::spc4)) {
            return spc;
        }
    }
    return split;
}

void add_nodes(std::string_view roles, Nodes nodes, char kind, std::string& plan) {
    plan += kind;
    if (kind == followed || kind == coset) {
        std::string plain(roles);
        std::replace(plain.begin(), plain.end(), tracked, rate1);
        std::replace(plain.begin(), plain.end(), check, rate0);
        add_nodes(plain, nodes, node_for(plain, nodes), plan);
    } else if (kind == split) {
        const std::size_t half = roles.size() / 2;
        for (const std::string_view child : {roles.substr(0, half), roles.substr(half)}) {
            add_nodes(child, nodes, node_for(child, nodes), plan);
        }
    }
}

} // namespace

Nodes nodes_named(const std::string& name) {
    if (name == "spc4") {
        return Nodes::spc4;
    }
    if (name == "spc4+") {
        return Nodes::spc4_plus;
    }
    if (name == "none") {
        return Nodes::none;
    }
    require(name == "exact", "nodes is '", name,
            "'; it must be 'exact', 'spc4', 'spc4+' or 'none'");
    return Nodes::exact;
}

std::string plan_tree(const std::string& roles, Nodes nodes) {
    require(roles.size() <= kernels::max_length &&
                is_power_of_two(static_cast<int>(roles.size())) &&
                roles.find_first_not_of({rate0, rate1, tracked, check}) == std::string::npos,
            "roles must be a power of two of the letters 0, 1, T and C");
    // A leaf needs a row for each position, which a long root does not have.
    const bool is_long = roles.size() > kernels::max_open_node;
    std::string plan;
    add_nodes(roles, nodes, is_long ? split : node_for(roles, nodes), plan);
    return plan;
}

} // namespace fastpolar
