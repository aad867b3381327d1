// SPDX-License-Identifier: GPL-3.0-or-later
// The planner as a program, for the generator to call before the library exists.
#include <fastpolar/plan.h>

#include <iostream>

int main() {
    std::string nodes;
    std::string roles;
    while (std::cin >> nodes >> roles) {
        std::cout << fastpolar::plan_tree(roles, fastpolar::nodes_named(nodes)) << '\n';
    }
}
