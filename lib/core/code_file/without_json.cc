// SPDX-License-Identifier: GPL-3.0-or-later
// Takes the place of from_json.cc where nlohmann-json is not installed.
#include <fastpolar/code.h>

#include <stdexcept>

namespace fastpolar {

Code Code::from_json(std::string_view /*text*/) {
    throw std::runtime_error("this build of fastpolar cannot read code files in C++: install "
                             "nlohmann-json (nlohmann-json3-dev on Debian), and build it again");
}

} // namespace fastpolar
